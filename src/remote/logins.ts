import type { Login, Netrc } from '../standards/netrc.ts';
import { decodePercents } from '../standards/urls.ts';

/**
 * The `Authorization` header for a URL. The login is that of the closest service on the same origin, else the one that
 * netrc has for the host. netrc's default entry goes only to the services, never to a host that a page links to.
 */
export function findAuthorization(url: URL, services: readonly URL[], netrc: Netrc): string | undefined {
  const neighbours = services.filter((service) => service.origin === url.origin);
  const [closest] = neighbours
    .filter((service) => service.username || service.password)
    .sort((left, right) => sharedLength(right, url) - sharedLength(left, url));
  const given = closest && { username: decodePercents(closest.username), password: decodePercents(closest.password) };
  const stored = netrc.machines.get(url.hostname) ?? (neighbours.length > 0 ? netrc.fallback : undefined);
  const login = chooseLogin(given, stored);
  return login && `Basic ${Buffer.from(`${login.username}:${login.password}`).toString('base64')}`;
}

/** A URL may name the user and leave the password to netrc; otherwise a lone user name is a token. */
function chooseLogin(given: Login | undefined, stored: Login | undefined): Login | undefined {
  return !given || (!given.password && given.username === stored?.username) ? stored : given;
}

function sharedLength({ pathname }: URL, url: URL): number {
  let length = 0;
  while (length < pathname.length && pathname[length] === url.pathname[length]) length++;
  return length;
}
