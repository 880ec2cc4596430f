import { compare, setUpBench } from './compare.js'

/** EXED_CASES, a regular expression, picks cases by name. */
export async function differential(t, cases, options) {
  const bench = await setUpBench(t, options)
  for (const each of cases.filter(({ name }) => new RegExp(process.env.EXED_CASES ?? '').test(name)))
    await t.test(each.name, (t) => compare(t, bench, each))
}
