-- Answers a host that has been touched since a plan began, and by which job.
return { first_touched(cjson.decode(ARGV[1]), cjson.decode(ARGV[2])) }
