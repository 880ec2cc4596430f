import type { Sandbox } from './sandbox.js'
import { accepts, freePort, waitFor } from './wait.js'

/** Starts nginx on loopback with these directives in its server and http blocks, and returns its URL. */
export async function startNginx(box: Sandbox, server: string, http = ''): Promise<string> {
  const port = await freePort()
  const home = box.path(`nginx-${port}`)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${home}/${name};`,
  )
  const config = box.write(
    `${home}/nginx.conf`,
    `daemon off; master_process off; pid ${home}/pid; error_log ${home}/error.log;
events {}
http { access_log off; ${temporary.join(' ')} ${http}
  server { listen 127.0.0.1:${port}; ${server} }
}`,
  )
  box.spawn(['nginx', '-p', home, '-e', `${home}/error.log`, '-c', config])
  await waitFor('nginx', () => accepts(port))
  return `http://127.0.0.1:${port}`
}
