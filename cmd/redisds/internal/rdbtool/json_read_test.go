package rdbtool

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

var encodingField = regexp.MustCompile(`"encoding":"\w+",`)

const everyType = `{"function":"#!lua name=lib\n"}
{"db":0,"key":{"base64":"/wA="},"type":"string","deadline_ms":5,"idle_seconds":7,"value":"\u001b\"é𝄞�"}
{"db":0,"key":"","type":"list","frequency":200,"value":["1","",{"base64":"/w=="},"1"]}
{"db":3,"key":"set","type":"set","value":["a","01"]}
{"db":3,"key":"hash","type":"hash","value":[{"field":"f","value":"v","deadline_ms":9000000000000000}]}
{"db":3,"key":"zset","type":"zset","value":[{"member":"a","score":"-inf"},{"member":"b","score":5e-324},{"member":"c","score":1e+23}]}
{"db":3,"key":"stream","type":"stream","value":{"entries":[{"id":"1-1","fields":["f","1","f","2"]}],"last_id":"9-9","first_id":"1-1","max_deleted_id":"2-0","entries_added":5,"groups":[{"name":"g","last_id":"2-0","entries_read":2,"consumers":[{"name":"ann","seen_ms":11,"active_ms":10,"pending":[{"id":"1-1","delivered_ms":10,"deliveries":4},{"id":"2-0","delivered_ms":9,"deliveries":1}]},{"name":"bob","seen_ms":12}]}]}}
`

func TestJSONLosesNothingHoweverItIsSaved(t *testing.T) {
	var indented bytes.Buffer
	for line := range strings.Lines(everyType) {
		json.Indent(&indented, []byte(line), "", "  ")
	}
	wide := []byte("\xff\xfe")
	for _, unit := range utf16.Encode([]rune(everyType)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, input := range map[string]string{
		"as printed": everyType, "indented": indented.String(), "UTF-16": string(wide), "no last line break": strings.TrimSpace(everyType),
		"Notepad": "\ufeff" + strings.ReplaceAll(everyType, "\n", "\r\n\r\n"),
	} {
		if got, _, err := jsonOf(source.Source{File: strings.NewReader(input)}); err != nil || got != everyType {
			t.Errorf("%s: error = %v, got\n%s", name, err, got)
		}
	}
}

func TestJSONErrorsNameTheLine(t *testing.T) {
	const start = `{"key":"k","type":`
	for line, want := range map[string]string{
		start + `"string","value":"v"`:                                              "unexpected EOF",
		start + `"string" "value":"v"}`:                                             "invalid character",
		start + `"string","value":"v","deadline":5}`:                                `unknown field "deadline"`,
		start + `"string","value":"v","deadline_ms":"x"}`:                           "not a time",
		start + `"string","value":"v","db":-1}`:                                     "out of range",
		start + `"string","value":"v","frequency":256}`:                             `"frequency" cannot be this number`,
		start + `"string","value":5}`:                                               "value 5 is not a string",
		start + `"string","value":null}`:                                            "not a string",
		start + `"string","value":"\ud800"}`:                                        "surrogate",
		start + `"string","value":"` + "\xe9" + `"}`:                                "not UTF-8",
		start + `"string","value":{"base64":"!"}}`:                                  "not of the form",
		start + `"string"}`:                                                         `needs "key", "type" and "value"`,
		start + `"tree","value":1}`:                                                 `the type "tree"`,
		start + `"list","value":[]}`:                                                "empty",
		start + `"list","value":["a",null]}`:                                        "not a string",
		start + `"set","value":["a","a"]}`:                                          `"a" occurs twice`,
		start + `"hash","value":[{"field":"f"}]}`:                                   `needs "field" and "value"`,
		start + `"hash","value":{"f":"v"}}`:                                         "cannot be this object: it must be an array",
		start + `"zset","value":[{"member":"m","score":"nan"}]}`:                    "a score is",
		start + `"stream","value":{"entries":[{"id":"1-1","fields":["f"]}]}}`:       "needs a name and a value",
		start + `"stream","value":{"entries":[{"id":"x"}]}}`:                        "not a stream ID",
		start + `"stream","value":{"groups":[{"pending":[{"consumer":"c"}]}]}}`:     `no consumer "c"`,
		start + `"module","value":null,"not_decoded":["a value of module ReJSON"]}`: "does not hold a value of module ReJSON",
		`{"key":"first","type":"set","value":["a"]}`:                                "also on line 1",
		start + `"stream","value":null}`:                                            "cannot be null",
		`{"function":"return 1"}`:                                                   "has no name",
		strings.Repeat(`{"function":"#!lua name=a\n"}`, 2):                          "exists already",
		`[1]`: "cannot be this array",

		start + `"string","value":"v","key":"l"}`:                                          `the name "key" occurs twice`,
		start + `"string","value":"\\\\\":{","VALUE":"w"}`:                                 `the name "VALUE" occurs twice`,
		start + `"list","value":[{"base64":""}],"\u0076alue":["w"]}`:                       `the name "value" occurs twice`,
		start + `"string","value":{"base64":"","base64":"AA=="}}`:                          `the name "base64" occurs twice`,
		start + `"hash","value":[{"field":"f","value":"v","field":"g"}]}`:                  `the name "field" occurs twice`,
		start + `"stream","value":{"groups":[{"name":"g","name":"h"}]}}`:                   `the name "name" occurs twice`,
		start + `"stream","value":{"groups":[{"name":"g"},{"name":"g"}]}}`:                 "twice",
		start + `"stream","value":{"groups":[{"consumers":[{"name":"c"},{"name":"c"}]}]}}`: "twice",
		`{"function":"#!lua name=a\n","type":"string","value":"v"}`:                        `or only "function"`,
	} {
		_, _, err := jsonOf(source.Source{File: strings.NewReader(stringLine(0, "first", "v") + "\n" + line)})
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %s", line, err, want)
		}
	}
}

func TestAJSONArrayIsRefusedWithAdvice(t *testing.T) {
	_, _, err := jsonOf(source.Source{File: strings.NewReader("\ufeff\n[" + stringLine(0, "k", "v") + "]")})
	if err == nil || !strings.Contains(err.Error(), "jq '.[]'") {
		t.Errorf("error = %v", err)
	}
}
