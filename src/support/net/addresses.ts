import { BlockList, isIP } from 'node:net'

const SPECIAL_IPV4 = [
  '0.0.0.0/8', // this host
  '10.0.0.0/8',
  '100.64.0.0/10', // carrier-grade NAT
  '127.0.0.0/8',
  '168.63.129.16/32', // a cloud host's own services, though in a public range
  '169.254.0.0/16', // link-local
  '172.16.0.0/12',
  '192.0.0.0/24', // protocol assignments
  '192.0.2.0/24', // documentation
  '192.88.99.0/24', // 6to4 relays
  '192.168.0.0/16',
  '198.18.0.0/15', // benchmarking
  '198.51.100.0/24', // documentation
  '203.0.113.0/24', // documentation
  '224.0.0.0/3', // multicast, reserved, broadcast
]
const SPECIAL_IPV6 = [
  '2001::/23', // protocol assignments, Teredo among them
  '2001:db8::/32', // documentation
  '2002::/16', // 6to4
  '3fff::/20', // documentation
]

// An IPv6-only network reaches IPv4 hosts through this prefix, so the IPv4 address inside decides.
const translated = (range: string) => `64:ff9b::${range.replace(/\d+$/, (bits) => String(96 + Number(bits)))}`

// Whatever is outside these is refused, so a range that is assigned later fails closed. A BlockList applies its
// IPv4 rules to mapped addresses (::ffff:a.b.c.d) as well.
const ROUTABLE = addressSet(['0.0.0.0/0', translated('0.0.0.0/0'), '2000::/3'])
const SPECIAL = addressSet([...SPECIAL_IPV4, ...SPECIAL_IPV4.map(translated), ...SPECIAL_IPV6])

/** Whether text is an IP address of the public internet. @internal */
export function isPublicAddress(address: string): boolean {
  return ROUTABLE(address) && !SPECIAL(address)
}

/** A test for membership of some addresses and CIDR ranges. Throws if one is malformed. @internal */
export function addressSet(ranges: readonly string[]): (address: string) => boolean {
  const list = new BlockList()
  for (const range of ranges) {
    const [, address = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? []
    const family = familyOf(address)
    if (!family) throw new RangeError('Not an address range')
    list.addSubnet(address, Number(bits ?? (family === 'ipv4' ? 32 : 128)), family)
  }
  return (address) => {
    const family = familyOf(address)
    return family !== undefined && list.check(address, family)
  }
}

function familyOf(address: string): 'ipv4' | 'ipv6' | undefined {
  // A zone names a local interface.
  if (address.includes('%') || isIP(address) === 0) return undefined
  return isIP(address) === 4 ? 'ipv4' : 'ipv6'
}
