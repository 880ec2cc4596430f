// The schema is a stored format. A migration that was released never changes: add another.

// Each search reads all of the index's pending list, which is why that is an eighth of its usual size.
const VERSION_1 = `
create table exed.archive (
  id uuid not null default gen_random_uuid(),
  last_audit_id text not null default '0-0',
  last_awx_number bigint not null default 0
);
insert into exed.archive default values;

create table exed.jobs (
  jid uuid primary key,
  seq bigint not null,
  source text not null,
  accepted_at timestamptz not null,
  began_at timestamptz,
  ended_at timestamptz not null,
  state smallint not null,
  phase text not null,
  operate text not null,
  project text not null,
  actor text not null,
  subject text not null,
  dry_run boolean not null,
  part_of uuid,
  error text not null,
  last_event bigint not null,
  request_words text not null,
  record text not null
);
create index on exed.jobs (seq);
create index on exed.jobs (phase, seq);
create index on exed.jobs (operate, seq);
create index on exed.jobs (project, seq);
create index on exed.jobs (accepted_at);
create index on exed.jobs (ended_at);

create table exed.job_hosts (jid uuid not null, seq bigint not null, status smallint, host text not null);
create index on exed.job_hosts (jid);
create index on exed.job_hosts (host, seq);

create table exed.event_blocks (
  jid uuid not null,
  first_id bigint not null,
  last_id bigint not null,
  block bytea not null,
  primary key (jid, last_id)
);
alter table exed.event_blocks alter block set storage external;

create table exed.output_texts (jid uuid not null, text text not null);
create index on exed.output_texts (jid);
create extension if not exists pg_trgm with schema exed;
do $$ begin
  execute format(
    'create index on exed.output_texts using gin (text %s.gin_trgm_ops) with (gin_pending_list_limit = 512)',
    (select extnamespace::regnamespace from pg_extension where extname = 'pg_trgm'));
end $$;

create table exed.deleted_jobs (jid uuid primary key);
create table exed.sequels (origin uuid, kind text, jid uuid, primary key (origin, kind, jid));
create table exed.awx_numbers (number bigint primary key, jid uuid not null, subject text not null);
create index on exed.awx_numbers (jid);

create table exed.audit (
  ms bigint not null,
  n bigint not null,
  actor text,
  action text,
  outcome text,
  operate text,
  project text,
  jid text,
  schedule text,
  hosts text[],
  record text not null,
  primary key (ms, n)
);
create index on exed.audit using hash (jid);

create view exed.job_history as
  select jid, project, operate, subject, dry_run, actor, phase, error, part_of,
    accepted_at, began_at, ended_at, ended_at - began_at as duration
  from exed.jobs;
create view exed.host_history as
  select jid, host, status, project, operate, subject, dry_run, phase, ended_at
  from exed.job_hosts join exed.jobs using (jid);
create view exed.audit_trail as
  select to_timestamp(ms / 1000.0) as time, actor, action, outcome, operate, project, jid, schedule, hosts
  from exed.audit;
`

export const MIGRATIONS = [VERSION_1]
