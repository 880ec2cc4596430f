export const fromNow = (seconds) => new Date(Date.now() + seconds * 1000).toISOString()

/** Puts a freeze that is in force, unless `more` has other times. It is lifted when the case ends. */
export async function freeze(t, admin, name, more = {}) {
  const times = 'cron' in more ? {} : { from: fromNow(-60), until: fromNow(3600) }
  const reply = await admin.call('PUT', `/freezes/${name}`, { body: { ...times, ...more } })
  if (reply.status > 201) throw new Error(JSON.stringify(reply.body))
  const lift = () => admin.call('DELETE', `/freezes/${name}`)
  t.teardown(lift)
  return { ...reply, lift }
}
