import { useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Table } from '../parts/basics.js'
import { link } from '../route.js'
import { mayRunRunbook, useSession } from '../session.js'

export function Runbooks() {
  const { client, principal } = useSession()
  return (
    <>
      <Heading title="Runbooks" />
      <Await loaded={useLoad(() => client.runbooks(), [], { everyMs: 10_000 })}>
        {(runbooks) =>
          runbooks.length === 0 ? (
            <Empty title="No runbooks yet">Each file in the project's runbooks/ directory is one.</Empty>
          ) : (
            <Table
              head={['Runbook', 'What it does', 'Inputs']}
              rows={runbooks.map(({ name, title = name, description, inputs = {}, error }) => ({
                key: name,
                cells: [
                  !error && mayRunRunbook(principal, name) ? (
                    <a href={link('run', { what: `runbook:${name}` })}>{title}</a>
                  ) : (
                    title
                  ),
                  error ? (
                    <>
                      <Badge state="broken" /> {error}
                    </>
                  ) : (
                    description
                  ),
                  Object.keys(inputs).join(', '),
                ],
              }))}
            />
          )
        }
      </Await>
    </>
  )
}
