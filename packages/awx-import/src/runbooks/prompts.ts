// The fields of a template that may be asked for at launch. Each is a field of the step's request, or an input for that.
import type { Fields, Prompts, Template } from '../export/schema.js'

const MOST_SLICES = 64

interface Prompt {
  /** The name of its input, and of the field of the request. */
  input: string
  field: string
  ask: Extract<keyof Template, `ask_${string}`>
  schema: Fields
  /** Undefined if that says nothing. */
  valueIn(given: Prompts): unknown
  /** The value with which it has no effect. */
  neutral?: unknown
}

const tagsIn = (text?: string | null) => text?.split(',').flatMap((tag) => tag.trim() || [])
const tags = (title: string) => ({ title, type: 'array', items: { type: 'string' } })
const whole = (title: string, minimum: number, maximum?: number) => ({
  title,
  type: 'integer',
  minimum,
  maximum,
})
const upTo = (most: number, given?: number | null) => (given && given > 0 ? Math.min(given, most) : undefined)

export const PROMPTS: Prompt[] = [
  {
    input: 'limit',
    field: 'targets',
    ask: 'ask_limit_on_launch',
    schema: { title: 'Limit', type: 'string', hosts: 'all', patterns: true },
    valueIn: ({ limit }) => (typeof limit === 'string' ? limit.trim() || 'all' : undefined),
  },
  {
    input: 'job_tags',
    field: 'tags',
    ask: 'ask_tags_on_launch',
    schema: tags('Job tags'),
    valueIn: ({ job_tags }) => tagsIn(job_tags),
    neutral: [],
  },
  {
    input: 'skip_tags',
    field: 'skip_tags',
    ask: 'ask_skip_tags_on_launch',
    schema: tags('Skip tags'),
    valueIn: ({ skip_tags }) => tagsIn(skip_tags),
    neutral: [],
  },
  {
    input: 'check',
    field: 'check',
    ask: 'ask_job_type_on_launch',
    schema: { title: 'Only check', type: 'boolean' },
    valueIn: ({ job_type }) => (job_type ? job_type === 'check' : undefined),
    neutral: false,
  },
  {
    input: 'diff_mode',
    field: 'diff',
    ask: 'ask_diff_mode_on_launch',
    schema: { title: 'Show changes', type: 'boolean' },
    valueIn: ({ diff_mode }) => diff_mode ?? undefined,
    neutral: false,
  },
  {
    input: 'verbosity',
    field: 'verbosity',
    ask: 'ask_verbosity_on_launch',
    schema: whole('Verbosity', 0, 4),
    valueIn: ({ verbosity }) => (verbosity === 0 ? 0 : upTo(4, verbosity)),
    neutral: 0,
  },
  {
    input: 'forks',
    field: 'forks',
    ask: 'ask_forks_on_launch',
    schema: whole('Forks', 1, 1000),
    valueIn: ({ forks }) => upTo(1000, forks),
  },
  {
    input: 'timeout',
    field: 'timeout',
    ask: 'ask_timeout_on_launch',
    schema: whole('Timeout', 1),
    valueIn: ({ timeout }) => upTo(Infinity, timeout),
  },
  {
    input: 'job_slice_count',
    field: 'slices',
    ask: 'ask_job_slice_count_on_launch',
    schema: whole('Slices', 1, MOST_SLICES),
    valueIn: ({ job_slice_count }) => upTo(MOST_SLICES, job_slice_count),
    neutral: 1,
  },
]

export const PROMPT_INPUTS = PROMPTS.map(({ input }) => input)

/** Those that a workflow can have. */
export const OF_WORKFLOWS = PROMPTS.slice(0, 3)

export const hasEffect = ({ neutral }: Prompt, value: unknown) =>
  value !== undefined && JSON.stringify(value) !== JSON.stringify(neutral)

export const inputFor = (schema: Fields, value: unknown) => ({
  ...schema,
  ...(value === undefined ? { optional: true } : { default: value }),
})

export const MORE_VARIABLES = { title: 'More variables', type: 'object', optional: true, variables: true }
