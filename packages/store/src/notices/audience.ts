export const NOTICE_KINDS = ['failure', 'recovered', 'changed', 'approval'] as const
export type NoticeKind = (typeof NOTICE_KINDS)[number]

/** A webhook, with the format and the kinds of notice that the config gives it. */
export interface Receiver {
  name: string
  format?: string
  on?: NoticeKind[]
}

/** Who hears of a job, by the kind of notice. */
export interface Audience extends Partial<Record<NoticeKind, Receiver[]>> {
  done: Receiver[]
  failure: Receiver[]
  /** Shared by the jobs that count as the same thing, so that a success can follow a failure. */
  series?: string
}
