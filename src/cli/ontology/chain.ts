// Which chain an `ontology` command works on: the one embedded in the store, or a real node's.
import { Option } from 'commander'
import { type Chain, EmbeddedChain, RpcChain } from '../../ontology'
import type { Store } from '../../store'
import { integerOption, storeOption, type StoreOptions } from '../options'
import { usage } from '../outcome'

export interface ChainOptions extends StoreOptions {
  node?: string
  contract?: string
  gasPrice?: number
  gasLimit?: number
}

export function chainOptions(): Option[] {
  return [
    new Option('--node <url>', "a node's JSON-RPC URL, in place of the chain in the store").env(
      'ANONCREDS_ONTOLOGY_NODE',
    ),
    new Option('--contract <address>', 'the attestation contract on that chain').env(
      'ANONCREDS_ONTOLOGY_CONTRACT',
    ),
    storeOption(),
  ]
}

export function gasOptions(): Option[] {
  return [
    integerOption('--gas-price <price>', 'with --node: the price of gas, which your key pays'),
    integerOption('--gas-limit <units>', 'with --node: the most gas for one transaction'),
  ]
}

/** `store` is needed unless the options name a node. */
export function openChain(
  options: ChainOptions,
  store?: Store,
): { chain: Chain; contract: string | undefined } {
  const { node: url, contract, gasPrice: price, gasLimit: limit } = options
  if (url === undefined) {
    // Otherwise a forgotten --node would quietly put a credential on a chain that nobody else sees.
    if ([contract, price, limit].some((option) => option !== undefined))
      throw usage('--contract, --gas-price and --gas-limit need --node')
    const chain = new EmbeddedChain({ store })
    return { chain, contract: chain.contract }
  }
  if (price !== undefined && limit !== undefined)
    return { chain: new RpcChain({ url, gas: { price, limit } }), contract }
  if (price !== undefined || limit !== undefined) throw usage('Give both --gas-price and --gas-limit')
  return { chain: new RpcChain({ url }), contract }
}
