-- Answers {1 if it is new, those of the other sets that it has left}.
local name, definition, set = unpack(ARGV)
local added, left = redis.call('HSET', key('schedule', name), 'definition', definition), {}
redis.call('SADD', key(set), name)
for i = 4, #ARGV do
  if redis.call('SREM', key(ARGV[i]), name) == 1 then table.insert(left, ARGV[i]) end
end
return { added, left }
