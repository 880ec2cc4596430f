// Organizations and inventories are only the names that templates have for them. Clients look them up on their way.
import { type Answer, type Call, ok, urlOf } from '../call.js'
import { MODELS } from '../lists/models.js'
import { listOf, type Row } from '../lists/page.js'
import { notFound } from '../refusals.js'
import { isMeantBy, type Named, search, type Template } from './catalog.js'

type Places = 'organizations' | 'inventories'
type Place = Named & { organization?: Named }

function placesIn(templates: Template[], collection: Places): Place[] {
  const places = templates.flatMap(({ organization, inventory }) =>
    collection === 'organizations' ? (organization ?? []) : inventory ? { ...inventory, organization } : [],
  )
  return [...new Map(places.map((place) => [place.id, place])).values()]
}

function rowOf(collection: Places, { id, name, organization }: Place): Row {
  const own = { id, name, organization: organization?.id }
  const type = collection === 'organizations' ? 'organization' : 'inventory'
  return {
    values: { ...own, organization__name: organization?.name },
    view: () => ({
      ...own,
      type,
      url: urlOf(collection, id),
      description: '',
      related: {},
      summary_fields: { organization },
    }),
  }
}

export const listPlaces = (call: Call, collection: Places): Promise<Answer> =>
  listOf(call, collection, async (filter) => {
    const rowsIn = (templates: Template[]) =>
      placesIn(templates, collection).map((place) => rowOf(collection, place))
    return (await search(call, (all) => rowsIn(all).filter(({ values }) => filter.passes(values)))).found
  })

export async function showPlace(call: Call, collection: Places, reference: string): Promise<Answer> {
  const { found } = await search(call, (all) => placesIn(all, collection).filter(isMeantBy(reference)))
  if (found.length !== 1) throw notFound(MODELS[collection].name)
  return ok(rowOf(collection, found[0]!).view())
}
