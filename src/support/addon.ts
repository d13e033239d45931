import * as addon from '../../binding'

/** The generated binding. @internal */
export const native = addon
