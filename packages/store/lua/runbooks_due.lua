-- Takes the runs that need looking at, of one pool or of all. Answers {the time, their jids}.
-- Each falls due again soon, in case this process dies, or an older one ends a step and wakes nobody.
local AGAIN_MS, BATCH = 3000, 20
local pool, taken = ARGV[1], {}
for _, jid in ipairs(redis.call('ZRANGEBYSCORE', key('runbooks'), '-inf', now)) do
  despite_full_memory()
  if state_of(field(jid, 'phase')) ~= 1 then
    redis.call('ZREM', key('runbooks'), jid)
  elseif pool == '' or field(jid, 'pool'):match('^[^+@]*') == pool then
    redis.call('ZADD', key('runbooks'), now + AGAIN_MS, jid)
    table.insert(taken, jid)
    if #taken == BATCH then break end
  end
end
return { now, taken }
