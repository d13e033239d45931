import { HttpError } from './http'

export type Resident = { name: string; district: string; age: number }

export function residentOf({ name, district, age }: Record<string, unknown>): Resident {
  const isText = (value: unknown): value is string =>
    typeof value === 'string' && /^[^\p{Cc}\p{Cs}]{1,200}$/u.test(value)
  if (isText(name) && isText(district) && Number.isInteger(age) && Number(age) >= 0 && Number(age) < 200)
    return { name, district, age: Number(age) }
  throw new HttpError(400, 'Give `name` and `district` as short text, and `age` in whole years')
}
