-- Leaves a run alone until the given time, unless anything has happened to it since the given turn.
local jid, turn, at = ARGV[1], ARGV[2], tonumber(ARGV[3])
if field(jid, 'turn') ~= turn then return end
despite_full_memory()
at = first_look_at(jid, at)
-- The end of a step wakes its run without a new turn, and that must not be undone.
if field(jid, 'live') ~= '' then at = math.min(at, tonumber(redis.call('ZSCORE', due_runs_of(jid), jid) or at)) end
redis.call('ZADD', due_runs_of(jid), 'XX', at, jid)
