// The classifier is a pure function: nothing here opens a socket.
const { addressSet, isPublicAddress } = require('../../dist/support/net/addresses')

const specialIpv4 = `0.0.0.0 0.255.255.255 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1
  127.255.255.255 168.63.129.16 169.254.0.0 169.254.255.255 172.16.0.0 172.31.255.255 192.0.0.8 192.0.2.1
  192.88.99.1 192.168.0.0 192.168.255.255 198.18.0.0 198.19.255.255 198.51.100.1 203.0.113.1 224.0.0.0 240.0.0.1
  255.255.255.255`.split(/\s+/)
const publicIpv4 = `1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0
  169.253.255.255 169.255.0.0 172.15.255.255 172.32.0.0 192.167.255.255 192.169.0.0 198.17.255.255 198.20.0.0
  223.255.255.255`.split(/\s+/)

function spellings(ipv4) {
  const hex = Buffer.from(ipv4.split('.').map(Number)).toString('hex').replace(/^..../, '$&:')
  return [ipv4, `::ffff:${ipv4}`, `0:0:0:0:0:FFFF:${hex}`, `64:ff9b::${ipv4}`, `64:ff9b::${hex}`]
}

test('special IPv4 addresses are refused, also when mapped or translated', () => {
  expect(specialIpv4.flatMap(spellings).filter(isPublicAddress)).toEqual([])
})

test('their public neighbours are allowed', () => {
  const addresses = [...publicIpv4.flatMap(spellings), '2001:200::', '2003::1', '2a00::1']
  expect(addresses.filter((address) => !isPublicAddress(address))).toEqual([])
})

test('special IPv6 addresses are refused', () => {
  const addresses = `:: ::1 ::127.0.0.1 ::11.0.0.0 ::ffff:0:127.0.0.1 64:ff9b:1::1 100::1 2001::1 2001:1ff::1
    2001:db8::1 2002:7f00:1:: 3fff::1 5f00::1 fc00::1 fdff::1 fe80::1 fec0::1 ff02::1 2a00::1%eth0`
  expect(addresses.split(/\s+/).filter(isPublicAddress)).toEqual([])
})

test('text that is not plainly an address is refused', () => {
  const texts = ['', 'localhost', '127.1', '0x7f.0.0.1', '011.0.0.1', '2130706433', ' 11.0.0.0', '[2a00::1]']
  expect(texts.filter(isPublicAddress)).toEqual([])
})

test('a set holds its ranges and no more', () => {
  const addresses = ['10.1.255.255', '10.2.0.0', '::1', '::2', '127.0.0.1', '127.0.0.2']
  expect(addresses.filter(addressSet(['10.1.0.0/16', '::1', '127.0.0.1']))).toEqual([
    '10.1.255.255',
    '::1',
    '127.0.0.1',
  ])
  for (const range of ['10.0.0.0/', '10.0.0.0/33', 'localhost', ''])
    expect(() => addressSet([range])).toThrow()
})
