-- Walks the smallest of the given indexes, newest first. Answers {cursor or false, jids}.
local STEP, MOST_SCANNED = 200, 10000
local cursor, limit = ARGV[1], tonumber(ARGV[2])
-- Projects have no index, since not every release that shares this Redis would keep one up.
local projects = ARGV[3] ~= '' and cjson.decode(ARGV[3])
local prefix = ARGV[4]
local indexes = { key.jobs }
for i = 5, #ARGV do indexes[i - 4] = ARGV[i] end
table.sort(indexes, function(a, b) return redis.call('ZCARD', a) < redis.call('ZCARD', b) end)

local function in_all(jid)
  if jid:sub(1, #prefix) ~= prefix then return false end
  for i = 2, #indexes do
    if not redis.call('ZSCORE', indexes[i], jid) then return false end
  end
  return not projects or projects[project_of(jid)]
end

local found = {}
for _ = 1, MOST_SCANNED / STEP do
  local page = redis.call('ZREVRANGEBYSCORE', indexes[1], '(' .. cursor, '-inf', 'WITHSCORES', 'LIMIT', 0, STEP)
  for i = 1, #page, 2 do
    if in_all(page[i]) then
      if #found == limit then return { cursor, found } end
      table.insert(found, page[i])
    end
    cursor = page[i + 1]
  end
  if #page < STEP * 2 then return { false, found } end
end
return { cursor, found }
