/** Collects one stream of a command, up to a limit. Bytes that are not UTF-8 become U+FFFD. */
export class KeptOutput {
  truncated = false
  private text = ''
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true })

  constructor(private room: number) {}

  /** Returns the text that this chunk adds. */
  add(chunk: Uint8Array): string {
    const kept = chunk.subarray(0, this.room)
    this.truncated ||= kept.length < chunk.length
    this.room -= kept.length
    const text = this.decoder.decode(kept, { stream: true })
    this.text += text
    return text
  }

  /** The whole text. A character that the limit cut through is left out. */
  end(): string {
    return this.truncated ? this.text : this.text + this.decoder.decode()
  }
}

/** The two streams of a command. */
export class CommandOutput {
  readonly stdout: KeptOutput
  readonly stderr: KeptOutput

  constructor(maxOutput: number) {
    this.stdout = new KeptOutput(maxOutput)
    this.stderr = new KeptOutput(maxOutput)
  }

  /** What `commandEntry` needs beside the exit code. */
  end(): { stdout: string; stderr: string; truncated: boolean } {
    const truncated = this.stdout.truncated || this.stderr.truncated
    return { stdout: this.stdout.end(), stderr: this.stderr.end(), truncated }
  }
}
