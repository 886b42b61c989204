-- Each line is a script. It runs with the keys a and b and the arguments x, 10 and 2.5, after
-- a, h, l, s, z and x have become a string, a hash, a list, a set, a sorted set and a stream.

-- Results
return
return nil
return true, false
return false
return {1, 2.9, -2.9, "x", true, false, {}, {1, {2}}, nil, 3}
return {1e18, 1e19, -1e19, 1/0, 0/0, 2^53 + 2}
return {KEYS, ARGV, #KEYS, #ARGV, ...}
return {ok = "fine\r\nthen"}
return {ok = 1}
return {err = "MY bad\r\nthing\r\n"}
return {err = "bad"}
return {err = ""}
return {err = "-X y"}
return {1, {err = "E inner"}, {ok = "in"}}
return {{double = 3.5}, {double = 1e100}, {double = 1/0}, {double = 3}, {double = "3"}, {double = 0.1 + 0.2}, {double = 0/0}}
return {big_number = "123456789012345678901234567890"}
return {verbatim_string = {format = "md", string = "a\r\nb"}}
return {verbatim_string = {format = "text", string = ""}}
return {map = {a = {set = {b = true}}}}
return {type, cjson.null, coroutine.create(function() end)}
return setmetatable({}, {__index = function(_, i) return i end})
redis.setresp(3) return {true, false, {false}}

-- The library redis
return redis.call("get", KEYS[1])
return {redis.call("get", "none") == false, redis.call("ping").ok, redis.call("set", "b", 1), redis.call("blpop", "none", 0)}
return {redis.call("hgetall", "h"), redis.call("smembers", "s"), redis.call("zrange", "z", 0, -1, "withscores"), redis.call("zscore", "z", "m")}
redis.setresp(3) return {redis.call("hgetall", "h"), redis.call("smembers", "s"), redis.call("zrange", "z", 0, -1, "withscores"), redis.call("zscore", "z", "m")}
redis.setresp(3) return {redis.call("get", "none") == nil, redis.call("mget", "none", "a")[2], redis.call("xread", "streams", "x", 0), redis.call("hgetall", "none")}
redis.setresp(3) return redis.call("info", "nothing")
return {redis.call("xread", "streams", "x", 0), redis.call("xrange", "x", "-", "+"), redis.call("lrange", "none", 0, -1), redis.call("keys", "h")}
return redis.call("xread", "block", 0, "streams", "x", "$")
return redis.call("wait", 1, 0)
return redis.call("publish", "news", "x")
for _, n in ipairs{1, 0.1, 1/3, 1e15, 1e17, 2^53, 2^62, 2^63, 1e21, -1e-7, 1/0, 1700000000.123456} do redis.call("rpush", "b", n) end return redis.call("lrange", "b", 0, -1)
redis.call("select", 1) redis.call("set", "a", "other") return redis.call("get", "a")
return redis.call("incr", "h")
return redis.pcall("incr", "h")
return redis.pcall("incr", "h").err
return {pcall(redis.call, "incr", "h")}
return {xpcall(function() redis.call("incr", "h") end, function(e) return e.err end)}
redis.call("set", "b", 1) redis.call("lpush", "b", 1)
return redis.call()
return redis.pcall()
return redis.call("nosuch")
return redis.pcall("nosuch")
return redis.call("get")
return redis.call("object")
return redis.call("object", "what")
return redis.call("get", {})
return redis.pcall("get", nil)
return redis.call("set", "a", true)
local r = {} for _, c in ipairs{{"multi"}, {"exec"}, {"watch", "a"}, {"unwatch"}, {"eval", "", 0}, {"script", "flush"}, {"client", "id"}, {"config", "get", "x"}, {"save"}, {"bgsave"}, {"hello"}, {"auth", "x"}, {"quit"}, {"reset"}, {"subscribe", "c"}, {"unsubscribe"}, {"shutdown"}, {"acl", "whoami"}} do r[#r + 1] = redis.pcall(unpack(c)) end return r
return {redis.error_reply("bad"), redis.error_reply("MY bad"), redis.error_reply("-MY bad\r\n"), redis.error_reply(""), redis.error_reply(), redis.error_reply(1)}
return {redis.status_reply("hi"), redis.status_reply(), redis.status_reply("a", "b")}
return {redis.sha1hex(""), redis.sha1hex("a"), redis.sha1hex(1.5), redis.sha1hex({})}
return redis.sha1hex()
return redis.log(redis.LOG_DEBUG, "a", 1)
return redis.log(1)
return redis.log("x", "y")
return redis.log(9, "y")
return redis.setresp(4)
return redis.setresp()
return {redis.replicate_commands(), redis.REPL_ALL, redis.LOG_WARNING, redis.REDIS_VERSION:sub(1, 3), math.floor(redis.REDIS_VERSION_NUM / 256), redis.set_repl(3)}

-- Errors
error("boom")
error("boom", 0)
error(42)
error()
error({err = "MY own"})
error(redis.error_reply("MY own"))
local function f() error("deep", 2) end f()
assert(false)
assert(nil, "100%d")
return {pcall(error, "x")}
return {pcall(error, {1})}
return {pcall(nil)}
return {pcall(string.rep)}
return {xpcall(function() error("a") end, function(e) return e .. "!" end)}
return {xpcall(function() return 1, 2 end, error)}
return nosuch
nosuch = 1
function f() end
redis = nil
redis.call = nil
string.x = 1
rawset(_G, "x", 1)
setmetatable(_G, nil)
table.insert(math, 1)
return {(pcall(function() return os end)), (pcall(function() return io end)), (pcall(function() return require end)), (pcall(function() return dofile end)), (pcall(function() return loadfile end)), (pcall(function() return print end)), (pcall(function() return debug end)), (pcall(function() return setfenv end))}
local x return x.y
local x = {} return x.y.z
local x = {} x.y.z = 1
local x = 1 return (function() return x.y end)()
return KEYS[9]:len()
return ARGV[9] + 1
return ARGV[1] * 2
local n return 1 - n
local t = {} return t + t
local t = {} return 2 ^ t
local t = {} return -t
local b = true return b % 2
local n return #n
local n return "a" .. n .. "b"
return "a" .. redis.call("get", "none")
return {} .. "a"
return 1 < "2"
return nil > 1
return {} < {}
return redis.nosuch()
local t = {} t()
local s = "x" s()
return ("x"):nosuch()
local t = {} t[nil] = 1
local t = {} t[0/0] = 1
for i = 1, "x" do end
for i = {}, 1 do end
return ipairs()
return string.rep("x", {})
return ("x"):rep()
return math.floor(nil)
return tonumber()
return select(0)
return table.concat({1, {}})
return table.insert({}, 1, 2, 3)
return unpack({}, 1, 10000)
local function f() return 1 + f() end return f()
return setmetatable(setmetatable({}, {__metatable = 1}), {})

-- The language
local n = 0 local function add() n = n + 1 end pcall(error) add() pcall(function() add() error("x") end) add() return n
local get pcall(function() local v = 5 get = function() return v end error("x") end) local a, b, c = 1, 2, 3 return get()
local a, b = 1, 2 a, b = b, a return {a, b}
local a, b, c = 1, 2, 3 a, b, c = c, a, b return {a, b, c}
local a, b = 0, 1 for i = 1, 10 do a, b = b, a + b end return {a, b}
local t = {1, 2, 3} t[1], t[3] = t[3], t[1] return t
local t, i = {}, 1 i, t[i] = i + 1, 20 return {i, t[1]}
local t, a, b = {}, 1, 2 t.x, a, b = a, b, a return {t.x, a, b}
local function f() return 7, 8 end local a, b, c = 1, 2, 3 a, b, c = c, f() return {a, b, c}
local a, b = 1, 2 a, b = b return {a, b == nil}
local t, c = {}, 1 c = t.x and 2 return c == nil
local n = 0 for _ in ipairs{1, 2} do while nil do end n = n + 1 end return n
local n = 0 for i = 1, 2 do local a, b, c = 7, 7, 7 end for _ in next, {5} do n = n + 1 end return n
local function f(...) local a, b = 1, 2 a = (...) return b end return f(8, 9)
local x = 1 local x = x + 1 local f = 5 local f = function() return f end return {x, type(f())}
local function f() return 1, 2 end return {f() .. f(), (f()), f()}
local function f(...) return "a" .. ..., select("#", ...), select(-1, ...) end return {f("b", "c")}
local r = {} for i = ARGV[3], ARGV[2], "2.5" do r[#r + 1] = tostring(i) end return r
local r = {} for i = 1, 3 do r[i] = function() return i end end return {r[1](), r[3]()}
local r = {} for i = 1, 5 do local j = i r[i] = function() return j end if i == 2 then break end end local a, b, c, d, e = 7, 7, 7, 7, 7 return {r[1](), r[2]()}
local i = 0 repeat local j = i i = i + 1 until j >= 2 return i
local m = {__add = function() return 1 end, __concat = function() return "c" end, __mod = function() return 3 end, __call = function(_, x) return x end, __tostring = function() return "t" end} local t = setmetatable({}, m) return {t + 1, "a" + t, 1 .. t, "a" .. "b" .. t, t % 2, t(9), tostring(t)}
local t = {[0] = "z", [1.5] = "f", [-1] = "m", "one"} local n = 0 for _ in pairs(t) do n = n + 1 end return {n, #t, unpack(t, -1, 1)}
local t = {1, 2, 3, x = 1} for k in pairs(t) do t[k] = nil end return {next(t) == nil, #t}
local t = {} t[1000000] = 1 t[2^40] = 2 return {t[1000000], t[2^40], table.maxn(t)}
local function f() return 1, 2 end return {f(), x = f()}
local function f() return 1, 2 end local t = {x = 1, f()} return {#t, t}
local a, b = nil, 2 local c = a and 1 or b a = a or b and 3 return {c, a, not a, nil == false}
return {loadstring("return 1 .. 2, ...")(3)}
return {pcall(loadstring("error('x')"))}
local co = coroutine.wrap(function(a) local b = coroutine.yield(a + 1) return b * 2 end) return {co(1), co(5), pcall(co)}
local co = coroutine.create(function() local x return x.y end) return {coroutine.status(co), {coroutine.resume(co)}, coroutine.status(co), {coroutine.resume(co)}}
return coroutine.wrap(function() coroutine.yield(redis.call("get", "a"), pcall(error, "x")) end)()
return {_VERSION, type(_G), getmetatable("").__index == string, rawget(_G, "nosuch") == nil}
return {"\65\0661\n\'", [==[a]]b]==], '\z'}

-- Numbers
return {tostring(1e15), tostring(1e14), tostring(123456789012345), tostring(0.1), tostring(1/3), tostring(1e100), tostring(-1/0), tostring(2^63), tostring(1e-5), tostring(99999999999999)}
return {1e15 .. "", 0.1 + 0.2 .. "", 1700000000123456 .. "", 10 / 2 .. "", 010 .. "", 0x10 .. "", 1e308 * 10 .. "", 1e999 .. "", 3 .. 4}
local z = 0 return {tostring(z/z), tostring(-(z/z))}
local r = {} for i, s in ipairs{"1e3", "0x1F", " 5 ", "010", "5x", "", " ", "1e", ".5", "5.", "inf", "nan", "-nan", "1_0", "0b1", "0x", "1e999", "+1", "--1", "0x1p4", "9007199254740993", "infinity"} do r[i] = tostring(tonumber(s)) end return r
return {tostring(tonumber("ff", 16)), tostring(tonumber("0xff", 16)), tostring(tonumber("z", 36)), tostring(tonumber("8", 8)), tostring(tonumber("-1", 2)), tostring(tonumber(nil)), tostring(tonumber({}))}
return {"010" + 0, "0x10" * 1, "1e2" - 1, -"2", "7" % "4", "2" ^ "3", " 8 " / 2}
return {tostring(5 % -3), tostring(-5 % 3), tostring(5.5 % 2), tostring(5 % (1/0)), tostring(2^63 % 10), tostring(1e17 % 7), tostring(math.fmod(-5, 3))}
return string.format("%.17g %.17g %.17g %.17g %.17g", 10^25, 1.1^10, 10^-5, 0.99^300, 2^0.5)
return {math.floor(-0.5) .. "", math.ceil("1.2"), math.max(1, "5", 3), math.min(4, 2), math.log10(1000) .. "", math.floor(math.log10(1e15)), math.huge .. "", math.pi .. "", math.sqrt(2) .. "", math.deg(1) .. "", table.concat({math.modf(-3.5)}, " "), table.concat({math.frexp(10)}, " ")}
math.randomseed(7) return {math.random() .. "", math.random(100), math.random(-5, 5)}
return math.random(0)

-- Strings and tables
return string.format("%d %5d %-5d| %05d %+d %.3d %x %X %#x %#06x %o %u %c %i %%", 3.9, 42, 42, -42, 1, 7, 255, 255, 255, 255, 8, 3, 65, "12")
return string.format("%f %.2f %10.3f %e %E %g %g %g %G %#g %5s %-5s| %.2s %s %s", 1.5, 2.675, -1, 12345.678, 1e-10, 1e10, 0.0001, 100000, 1e-10, 1, "é", "a", "abc", 1e15, 0.1)
return string.format("%d %x %f %5.1f %+f %.0f %.0f %q", 2^53, -1, 1/0, -1/0, 1/0, 0.5, 1.5, 'a"\n\r\0\\')
return string.format("%d")
return string.format("%y", 1)
return string.format("%100d", 1)
return string.format("%s", {})
return {("hello"):sub(2, -2), ("hello"):sub(-3), ("hello"):sub(0), ("hello"):sub(9), ("hello"):sub(3, 2), ("hello"):sub("2", 2^31 - 1), ("é\255a"):upper(), ("AB"):lower(), ("ab"):reverse(), ("ab"):rep(3), ("ab"):rep(-1), string.len(1.5), string.char(0, 255), ("abc"):byte(), ("abc"):byte(-2, 9)}
return string.char(256)
return {{("a.b"):find(".", 1, true)}, {("abc"):find("b", -2)}, {("abc"):find("", 10)}, {("abc"):find("(b)(c)")}, {("abc"):find("x")}, {("abc"):find("^b")}, {("abc"):find("()b()")}}
return {{("key:12:x"):match("^(%a+):(%d+)")}, ("  a b "):match("^%s*(.-)%s*$"), ("f(a(b))c"):match("%b()"), ("THE (quick) fox"):match("%f[%a]%l+"), ("abab"):match("(ab)%1"), ("a-]"):match("[]%-]+"), ("a$b"):match("a$b"), ("x1"):match("[^%d]")}
local r = {} for k, v in ("a=1, b=2"):gmatch("(%w+)=(%w+)") do r[#r + 1] = v .. k end for w in ("a,,b"):gmatch("[^,]*") do r[#r + 1] = w end return r
return {{("abc"):gsub("", "-")}, {("hello"):gsub("l+", "<%0%%>")}, {("a b"):gsub("(%w) (%w)", "%2%1")}, {("aaa"):gsub("^a", "b")}, {("aaa"):gsub("a", 1, 2)}, {("abc"):gsub("%w", {a = 1, b = false})}, {("abc"):gsub("%w*", string.upper)}}
return ("a"):gsub("a", "%2")
return ("a"):gsub("a", {a = {}})
return ("a"):match("[a")
return ("a"):match("(a")
return ("a"):match("a)")
return ("a"):match("%")
local t = {3, 1, 2} table.sort(t) table.insert(t, 4) table.insert(t, 1, 0) return {table.remove(t), table.remove(t, 1), table.concat(t, ","), table.getn(t), table.remove({}), select("#", table.remove({}))}
local t = {1, 2, 3} t[3] = nil table.insert(t, 9) t[3] = nil return {table.remove(t), #t}
local t = {"b", "a", "c"} table.sort(t, function(a, b) return a > b end) return table.concat(t, 0.5, 2, 3)
return table.sort({1, "a"})
local t = {} for i = 1, 5000 do t[i] = i end return {#table.concat(t), redis.call("rpush", "b", unpack(t))}

-- cjson
return cjson.encode({1, 2.5, "a/b\"\n\1\127é", true, cjson.null, {}, {a = {1}}, 1e15, 1/3, 123456789012345678})
return {cjson.encode({[1] = 1, [3] = 3}), cjson.encode({[1.5] = 1}), cjson.encode(nil), cjson.encode({[0] = 1})}
return cjson.encode({[1] = 1, [20] = 3})
return cjson.encode({[true] = 1})
return cjson.encode(type)
return cjson.encode(0/0)
return cjson.encode()
local t = {} t[1] = t return cjson.encode(t)
local v = cjson.decode(' {"a": [1, -2.5e1, null, true, "\\u00e9\\ud83d\\ude00\\n\\/"], "b": {}} ') return {v.a[1], v.a[2], v.a[3] == cjson.null, v.a[4], v.a[5], #v.b, tostring(cjson.null)}
local r = {} for i, s in ipairs{'', '{', '[1,]', '[1 2]', '{"a" 1}', '{1:2}', '{"a":1,}', '{"a":1]', '"abc', '"\\x"', '"\\ud800"', '"\\u12"', 'tru', '1 2', '-', '01', '0x10', '+1', '1.', '.5', '1e', 'nan', '-inf', 'Infinity', 'nul', '@', '1.5.2', '\0\0', '"a\tb"', 'e1', '+', '-.5'} do local _, v = pcall(cjson.decode, s) r[i] = tostring(v) end return r
return cjson.decode(("["):rep(1001))
return {cjson.encode_max_depth(), cjson.encode_number_precision(), cjson.decode_invalid_numbers(), cjson.encode_invalid_numbers(), cjson.encode_sparse_array()}
cjson.encode_sparse_array(true) cjson.encode_number_precision(3) local s = cjson.encode({[20] = 1/3}) cjson.encode_sparse_array(false) cjson.encode_number_precision(14) return s

-- cmsgpack, struct and bit
return cmsgpack.pack(0, 127, 128, 255, 256, 65536, 2^32, -1, -32, -33, -128, -129, -32769, -2^31, -2^31 - 1, 1.5, 0.1, 1/0, 2^63, -2^63, 1e100, true, false, nil, type)
return cmsgpack.pack("", ("x"):rep(31), ("x"):rep(32), ("x"):rep(256), {}, {1, 2}, {a = 1}, {[2] = 1}, {("x"):rep(16):byte(1, -1)})
local t = {} t[1] = t return cmsgpack.pack(t)
return cmsgpack.pack()
return cjson.encode({cmsgpack.unpack(cmsgpack.pack(1, -200, 70000, -2^40, 1.5, 0.1, ("x"):rep(40), {1, {a = true}}))})
return tostring(cmsgpack.unpack("\207\255\255\255\255\255\255\255\255"))
local p = cmsgpack.pack(1, 2, 3) return {{cmsgpack.unpack_one(p)}, {cmsgpack.unpack_one(p, 2)}, {cmsgpack.unpack_limit(p, 2)}, {cmsgpack.unpack_limit(p, 5, 1)}, {cmsgpack.unpack("")}}
return cmsgpack.unpack("\146\1")
return cmsgpack.unpack("\196\1a")
return cmsgpack.unpack("\221\255\255\255\255")
return cmsgpack.unpack_one("\1", 5)
return {struct.pack(">bBhHiIlL", -1, 255, -2, 2, -3, 3, -4, 2^63), struct.pack("<i3fd", 70000, 1.5, 0.1), struct.pack("sc2c0x", "ab", "cde", "fg"), struct.pack("!4bibd", 1, 2, 3, 4), struct.size("!bdh"), struct.size("i2c5")}
return {struct.unpack(">bHi3Bc0sd", struct.pack(">bHi3Bc0sd", -1, 65535, -5, 2, "ab", "cd", 8))}
return {struct.unpack("Lc0", struct.pack("Lc0", 3, "abc"))}
return {struct.unpack("B", "abc", 2)}
return struct.unpack("i", "a")
return struct.unpack("s", "a")
return struct.unpack("c0", "a")
return struct.unpack("B", "a", 0)
return struct.pack("i")
return struct.pack("c3", "a")
return struct.pack("z")
return struct.pack("i33", 1)
return struct.size("s")
return {bit.tobit(2^32 + 5), bit.tobit(2^31), bit.tobit(1.5), bit.tobit(-1), bit.bnot(0), bit.band(12, 10, "8"), bit.bor(1, 2), bit.bxor(5, 1), bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-16, 2), bit.rol(1, -1), bit.ror(1, 1), bit.bswap(1), bit.tohex(255), bit.tohex(255, -2), bit.tohex(-1, 20)}
return bit.band()
