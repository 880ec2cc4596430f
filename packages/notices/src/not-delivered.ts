/** A failure that says something of the next attempt. */
export class NotDelivered extends Error {
  constructor(
    message: string,
    readonly next: {
      /** The receiver wants to hear nothing for this long. */
      pauseSeconds?: number
      /** The addresses that are still owed the mail. The others have it. */
      owed?: string[]
    },
  ) {
    super(message)
  }
}
