import { BlockList, isIP } from 'node:net';
import { PyfreezeError } from '../errors.ts';
import { hostAndPort, resolveUrl } from '../standards/urls.ts';

/** The proxy for a URL: the one that is set, else that of the usual variables unless NO_PROXY exempts the host. */
export function findProxy(url: URL, setting: string | undefined, env = process.env): URL | undefined {
  const variable = (name: string) => env[name] || env[name.toUpperCase()];
  const ambient = variable(`${url.protocol.slice(0, -1)}_proxy`) || variable('all_proxy');
  const exemptions =
    variable('no_proxy')
      ?.toLowerCase()
      .split(/[\s,]+/) ?? [];
  const address = setting ?? (exemptions.some((entry) => isExempt(url, entry)) ? undefined : ambient);
  if (!address) return undefined;
  const proxy = resolveUrl(address.includes('://') ? address.replace(/^socks5h:/, 'socks5:') : `http://${address}`);
  if (proxy && /^(?:https?|socks5):$/.test(proxy.protocol)) return proxy;
  throw new PyfreezeError('usage', 'the proxy is not an http, https or socks5 URL; check --proxy and HTTPS_PROXY');
}

/** An entry is `*`, a domain or an address with or without a port, or a network such as `10.0.0.0/8`. */
function isExempt(url: URL, entry: string): boolean {
  if (entry === '*') return true;
  const address = url.hostname.replace(/^\[|\]$/g, '');
  if (entry.includes('/')) return isInNetwork(address, entry);
  const domain = entry.replace(/^\*?\./, '');
  const hosts = [address, url.hostname, hostAndPort(url)];
  return domain !== '' && hosts.some((host) => host === domain || host.endsWith(`.${domain}`));
}

function isInNetwork(address: string, network: string): boolean {
  const [base = '', prefix] = network.split('/');
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  const list = new BlockList();
  try {
    list.addSubnet(base, Number(prefix), family);
    return list.check(address, family);
  } catch {
    return false;
  }
}
