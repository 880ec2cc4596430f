export interface Outgoing {
  method: string
  headers: Record<string, string>
  body?: string
  signal?: AbortSignal
}

export interface Incoming {
  status: number
  header(name: string): string | undefined
  text: AsyncIterable<string>
}

/** Sends one request. The default is `fetch`. */
export type Transport = (url: string, request: Outgoing) => Promise<Incoming>

export const fetchTransport: Transport = async (url, request) => {
  const response = await fetch(url, request)
  async function* text(): AsyncGenerator<string> {
    // Not every browser can iterate over a stream.
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader()
    if (!reader) return
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value
    } finally {
      reader.cancel().catch(() => {})
    }
  }
  return { status: response.status, header: (name) => response.headers.get(name) ?? undefined, text: text() }
}
