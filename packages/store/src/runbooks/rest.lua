-- Leaves a run alone until the given time, unless anything has happened to it since the given turn.
local jid, turn, at = ARGV[1], ARGV[2], tonumber(ARGV[3])
despite_full_memory()
if field(jid, 'turn') == turn then redis.call('ZADD', due_runs_of(jid), 'XX', math.min(at, latest_look_at(jid)), jid) end
