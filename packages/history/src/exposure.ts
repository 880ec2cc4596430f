import pg from 'pg'

/** Whether the server lets in someone who knows all of the URL but its password. False if it does not answer. */
export async function takesNoPassword(url: string): Promise<boolean> {
  const guess = new URL(url)
  guess.searchParams.set('password', 'not-the-password')
  const client = new pg.Client({ connectionString: guess.href, connectionTimeoutMillis: 2000 })
  client.on('error', () => {})
  const isIn = await client.connect().then(
    () => true,
    () => false,
  )
  void client.end().catch(() => {})
  return isIn
}
