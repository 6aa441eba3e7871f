// The user part ends at the authority's last "@", since people leave that character unescaped in passwords.
const USER_PART = /(:\/\/)([^\s/?#]*)@/g;
const HARMLESS_USER = /^(?:git|\$\{[\w-]+\}(?::\$\{[\w-]+\})?)$/;

/** Removes the user and password of every URL in a text. `git@` and `${VAR}` placeholders hold no secret, and stay. */
export function removeCredentials(text: string): string {
  if (!text.includes('@')) return text;
  return text.replace(USER_PART, (whole, slashes: string, user: string) =>
    HARMLESS_USER.test(user) ? whole : slashes,
  );
}
