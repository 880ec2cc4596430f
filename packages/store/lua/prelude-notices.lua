-- Part of the prelude: which webhooks hear of a job. Its field 'hooks' lists them by the kind of news.

local FAILING_SECONDS = 90 * 86400

-- A delivery has its own copy of the job, which may be deleted before the receiver is back.
local function tell_of(hooks, id, kinds, copy_of_job)
  local told = {}
  for _, kind in ipairs(kinds) do
    for _, name in ipairs(hooks[kind] or {}) do
      if not told[name] then
        told[name] = true
        redis.call('HSET', key('webhook', name, id), 'job', cjson.encode(copy_of_job()), 'kinds', table.concat(kinds, ' '))
        redis.call('ZADD', key('webhook', name), now, id)
      end
    end
  end
end

local function tell(jid, id, kinds)
  tell_of(cjson.decode(field(jid, 'hooks')), id, kinds, function()
    return { redis.call('HGETALL', key('job', jid)), redis.call('HGETALL', key('job', jid, 'hosts')) }
  end)
end

-- So that the next success of its series is news.
local function note_failure(hooks, jid)
  if hooks.series then redis.call('SET', key('failing', hooks.series), jid, 'EX', FAILING_SECONDS) end
end

local function ask_for_approval(jid) tell(jid, jid .. '_approval' .. (field(jid, 'turn') or ''), { 'approval' }) end

local function has_changes(jid)
  if field(jid, 'quiet') == '1' then return false end
  for _, verdict in ipairs(redis.call('HVALS', key('job', jid, 'hosts'))) do
    if verdict == CHANGED then return true end
  end
end

local function tell_of_end(jid, phase)
  local hooks = cjson.decode(field(jid, 'hooks'))
  local kinds = { phase == 'done' and 'done' or 'failure' }
  if phase ~= 'done' then note_failure(hooks, jid)
  elseif hooks.series and redis.call('DEL', key('failing', hooks.series)) == 1 then table.insert(kinds, 'recovered') end
  if hooks.changed and has_changes(jid) then table.insert(kinds, 'changed') end
  tell(jid, jid, kinds)
end
