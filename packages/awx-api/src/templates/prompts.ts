// The fields of a launch that an input can stand for.
import { ExactNumber } from '@exed/core'
import type { Fields } from '../call.js'
import { booleanOf } from '../lists/filter.js'

export type Setting = string | number | boolean

export interface Prompt {
  /** The name of the input, and the key of a playbook's request that it usually fills. */
  input: string
  option: string
  flag: string
  type: 'string' | 'boolean' | 'integer' | 'choice'
  /** Whether an input of that name is meant as this. */
  fits(input: Fields): boolean
  /** What AWX shows if nothing is set. */
  usual: Setting
  /** Undefined if it is not valid. */
  read(sent: unknown): Setting | undefined
  /** This value stands for "not given". */
  blank?: Setting
  toInput(value: Setting, input: Fields): unknown
  fromInput(value: unknown): Setting
}

const readText = (sent: unknown) => (typeof sent === 'string' ? sent.trim() : undefined)

function readCount(sent: unknown): number | undefined {
  const text =
    typeof sent === 'string' || typeof sent === 'number' || sent instanceof ExactNumber ? sent.toString() : ''
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined
}

const listed = (input: string, option: string, flag: string): Prompt => ({
  input,
  option,
  flag,
  type: 'string',
  fits: ({ type }) => type === 'array' || type === 'string',
  usual: '',
  read: readText,
  toInput: (text, { type }) =>
    type === 'array' ? `${text}`.split(',').flatMap((item) => item.trim() || []) : text,
  fromInput: (value) => [value].flat().join(','),
})

const counted = (input: string, option = input, more: Partial<Prompt> = { blank: 0 }): Prompt => ({
  input,
  option,
  flag: `ask_${input}_on_launch`,
  type: 'integer',
  fits: ({ type }) => type === 'integer',
  usual: 0,
  read: readCount,
  toInput: (value) => value,
  fromInput: Number,
  ...more,
})

const isBoolean = ({ type }: Fields) => type === 'boolean'

export const PROMPTS = {
  limit: {
    ...listed('limit', 'targets', 'ask_limit_on_launch'),
    fits: ({ hosts }) => hosts !== undefined,
    blank: '',
  },
  job_tags: listed('job_tags', 'tags', 'ask_tags_on_launch'),
  skip_tags: listed('skip_tags', 'skip_tags', 'ask_skip_tags_on_launch'),
  job_type: {
    input: 'check',
    option: 'check',
    flag: 'ask_job_type_on_launch',
    type: 'choice',
    fits: isBoolean,
    usual: 'run',
    read: (sent) => ['run', 'check', ''].find((type) => type === sent),
    blank: '',
    toInput: (type) => type === 'check',
    fromInput: (isCheck) => (isCheck ? 'check' : 'run'),
  },
  diff_mode: {
    input: 'diff_mode',
    option: 'diff',
    flag: 'ask_diff_mode_on_launch',
    type: 'boolean',
    fits: isBoolean,
    usual: false,
    read: booleanOf,
    toInput: (value) => value,
    fromInput: Boolean,
  },
  verbosity: counted('verbosity', 'verbosity', {}),
  forks: counted('forks'),
  timeout: counted('timeout'),
  job_slice_count: counted('job_slice_count', 'slices', { blank: 0, usual: 1 }),
} satisfies Record<string, Prompt>

export type PromptName = keyof typeof PROMPTS

export const ALL_PROMPTS = Object.entries(PROMPTS) as [PromptName, Prompt][]
