-- Walks the smallest of the given indexes, newest first. Answers {cursor or false, {jid, its own cursor} for each,
-- how far eviction has come, the jobs that it has yet to delete}.
local STEP, MOST_SCANNED, MOST_BYTES = 200, 10000, 2 ^ 21
local cursor, limit, tests = ARGV[1], tonumber(ARGV[2]), cjson.decode(ARGV[3])
local indexes, bytes = { key.jobs }, 0
for i = 4, #ARGV do indexes[i - 3] = ARGV[i] end
table.sort(indexes, function(a, b) return redis.call('ZCARD', a) < redis.call('ZCARD', b) end)

local function is_in_time(jid)
  local at = (tests.since or tests.before) and tonumber(field(jid, 'startat'))
  return not at or at >= (tests.since or 0) and at <= (tests.before or at)
end

local function has_texts(jid)
  if #tests.texts == 0 then return true end
  local request = ((field(jid, 'spec') or '') .. (field(jid, 'targets') or '')):lower()
  bytes = bytes + #request
  for _, text in ipairs(tests.texts) do
    if not request:find(text, 1, true) then return false end
  end
  return true
end

local function is_wanted(jid)
  if jid:sub(1, #tests.prefix) ~= tests.prefix then return false end
  if tests.skipArchived and redis.call('ZSCORE', key.archived, jid) then return false end
  for i = 2, #indexes do
    if not redis.call('ZSCORE', indexes[i], jid) then return false end
  end
  -- Projects have no index, since not every release that shares this Redis would keep one up.
  return (not tests.projects or tests.projects[project_of(jid)]) and is_in_time(jid) and has_texts(jid)
end

local found = {}
local function answer(after) return { after, found, evicted_up_to(), redis.call('SMEMBERS', key.deletedJobs) } end
for _ = 1, MOST_SCANNED / STEP do
  local page = redis.call('ZREVRANGEBYSCORE', indexes[1], '(' .. cursor, '-inf', 'WITHSCORES', 'LIMIT', 0, STEP)
  for i = 1, #page, 2 do
    if bytes > MOST_BYTES then return answer(cursor) end
    if is_wanted(page[i]) then
      if #found == limit then return answer(cursor) end
      table.insert(found, { page[i], page[i + 1] })
    end
    cursor = page[i + 1]
  end
  if #page < STEP * 2 then return answer(false) end
end
return answer(cursor)
