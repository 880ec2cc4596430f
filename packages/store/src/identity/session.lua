-- Stores a session until its end, and forgets those that are over.
local id, record, end_ms = ARGV[1], ARGV[2], ARGV[3]
redis.call('SET', key.session(id), record, 'PXAT', end_ms)
redis.call('ZREMRANGEBYSCORE', key.sessions, '-inf', now)
redis.call('ZADD', key.sessions, end_ms, id)
