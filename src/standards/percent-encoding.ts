/** Every byte of a text as `%XX`. Each kind of URL has its own idea of which characters need it. */
export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}
