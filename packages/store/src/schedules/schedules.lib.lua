local function is_new_firing(schedule, at)
  local definition, last = unpack(redis.call('HMGET', schedule, 'definition', 'firing'))
  return definition and at > tonumber(last or 0)
end

-- `as_read` is the definition on which a change rests, or empty if there was none.
local function is_unchanged(name, as_read)
  return (redis.call('HGET', key.schedule(name), 'definition') or '') == as_read
end

-- Takes it out of the sets named in ARGV from `first` on, and answers those that had it.
local function leave_sets(name, first)
  local left = {}
  for i = first, #ARGV do
    if redis.call('SREM', key.scheduleSet(ARGV[i]), name) == 1 then table.insert(left, ARGV[i]) end
  end
  return left
end
