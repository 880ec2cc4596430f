local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- At maxmemory Redis refuses a script's first write if that could add data, and none after it. This is
-- for scripts that free memory, or that add the little it takes to bring a job to its end.
local function despite_full_memory() redis.call('DEL', key.nothing) end

-- An ACL may forbid it. Readers then poll, so it must not leave a script half done.
local function announce(channel, message) return type(redis.pcall('PUBLISH', channel, message)) == 'number' end

-- Nil for a damaged text, which must not stop a script half way.
local function decoded(json)
  local is_sound, value = pcall(cjson.decode, json)
  if is_sound and type(value) == 'table' then return value end
end

-- Each call to Redis costs more than its work, and Lua passes only so many arguments.
local function batches_of(list)
  local first = -999
  return function()
    first = first + 1000
    if first <= #list then return { unpack(list, first, math.min(first + 999, #list)) } end
  end
end
