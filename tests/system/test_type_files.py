"""What --type makes of IDL and .msg files. Each size is worked out from the CDR rules, with one element in a sequence
and eight characters in a string."""
import pytest

from harness import needs_namespaces
from message_types import HEADER, PACKAGES, write_files

pytestmark = needs_namespaces


@pytest.fixture(autouse=True)
def no_workspace(monkeypatch):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)


def measure(lab, stated, sizes=16):
    """The result's type, and the bytes of its message, from a real run."""
    result = lab.run(f"latency --type {stated} --sizes {sizes} --num-iter 2 --warmup 0 --reliable").result
    row, = result["rows"]
    assert row["received"] == 2
    return result["type"], row["size_bytes"] - HEADER


EVERY_FIELD = """# µ: a comment, with = and [
uint8 LIMIT = 3 # and constants
string GREETING="a # b"
  bool\tdefault true
byte octet
char struct 65
int8 Thing
string<=3 map "x=y"
wstring sequence
wstring<=4[2] module
int16[<=2] case [1, 2]
string<=2[<=2] switch
Nothing nothing
float64[2] double
"""


@pytest.mark.parametrize("saved", [
    EVERY_FIELD.encode(), EVERY_FIELD.replace("\n", "\r\n").encode("utf-8-sig"),
    EVERY_FIELD.rstrip().encode("utf-16")], ids=["plain", "windows", "utf-16"])
def test_a_msg_has_every_kind_of_field_however_it_was_saved(lab, saved):
    write_files(lab, {"a-kit/msg/String.msg": saved, "a-kit/msg/Nothing.msg": "# empty\n",
                      "a-kit/package.xml": "<package><name>kit</name></package>"})
    described, size = measure(lab, "a-kit/msg/String.msg")
    assert (described["name"], described["grows"], size) == ("kit::msg::String", "sequence", 72)


@pytest.mark.parametrize("text, sizes, grows, encoding, size", [
    ("struct T { boolean flag; };", "1K", None, "XCDR1", 1),
    ("struct T { long register; long NULL; };", 16, None, "XCDR1", 8),
    ("struct T { sequence<short, 10> few; };", "1K", "few", "XCDR1", 24),
    ("struct T { string<4> label; string text; };", 100, "text", "XCDR1", 84),
    ("struct T { sequence<sequence<long>> rows; };", 100, "rows", "XCDR1", 84),
    ("struct T { octet tag; @optional double value; @optional string note; };", 16, "note", "XCDR2", 22),
    ("@mutable struct B { long a; }; @mutable struct T : B { short b; };", 16, None, "XCDR2", 18),
    ("enum E { A, B }; bitmask M { X, Y }; union T switch (E) { case A: M mask; default: sequence<E> list; };",
     116, "list", "XCDR1", 100),
    ("union T switch (short) { case -1: string lost; case 2: string text; };", 100, "text", "XCDR1", 84),
    ("union T switch (wchar) { case L'a': long first; case L'b': double second; };", 16, None, "XCDR1", 8),
    ('@mutable struct T { @hashid("x") long a; @hashid("y") long b; @hashid("") long c; @hashid("\\\\") long d; };',
     16, None, "XCDR2", 36),
    ("struct T { @key(true) long a; @optional(false) long b; };", 16, None, "XCDR1", 8),
    ("struct T; struct T { long value; sequence<T> children; };", 64, "children", "XCDR1", 48),
    ("#define N 3\ntypedef float Row[N]; struct T { Row rows[2]; wchar letter; };", 16, None, "XCDR1", 26)])
def test_idl_is_serialized_by_the_rules(lab, text, sizes, grows, encoding, size):
    lab.write("type.idl", text)
    described, measured = measure(lab, "type.idl", sizes)
    assert (described["name"], described["grows"], described["encoding"], measured) == ("T", grows, encoding, size)


def test_rtis_comments_mean_what_they_do_there(lab):
    lab.write("shape.idl", """enum Fill { SOLID = 0, HATCHED = 1 };
        @transfer_mode(SHMEM_REF) struct Shape {
            string<128> colour; //@key
            long serial; //@Key //@ID 7
            //@key long removed;
            Fill fill; //@Optional
        }; //@Extensibility EXTENSIBLE_EXTENSIBILITY""")
    described, size = measure(lab, "shape.idl", "1K")
    assert (described["keys"], described["grows"], size) == (["colour", "serial"], None, 32)


def test_a_keylist_gives_the_keys(lab):
    lab.write("old.idl", "module m { struct Id { long a; long b; }; struct T { Id id; string text; };\n"
                         "#pragma keylist T id.b\n};")
    assert measure(lab, "old.idl")[0]["keys"] == ["id.b"]


def test_includes_are_found_and_read_once_and_a_msg_stands_for_its_idl(lab):
    write_files(lab, PACKAGES, "workspace/src/group")
    write_files(lab, {
        "idl/$(touch x); 'main'.idl": '#include <common.idl>\n#include "near.idl"\n#include "base_msgs/msg/Stamp.idl"\n'
                                      '#ifdef OTHER\n#include "absent.idl"\n#endif\n'
                                      "struct Main { Common common; Near near; base_msgs::msg::Stamp stamp; };",
        "idl/near.idl": '#include "common.idl"\nstruct Near { Common common; }; struct Unused { long a; };',
        "shared/common.idl": "struct Common { long a; };"})
    described, size = measure(lab, "\"idl/$(touch x); 'main'.idl\" --include shared --include workspace")
    assert (described["name"], size) == ("Main", 29) and not (lab.folder / "x").exists()


def test_a_name_chooses_among_several(lab):
    lab.write("two.idl", "module a { struct First { long x; }; module b { struct Second { double y; }; }; };")
    lab.run("latency --type two.idl", 2, "two.idl:NAME with one of: a::First, a::b::Second")
    lab.run("latency --type two.idl:Third", 2, "has no type 'Third'")
    assert [measure(lab, f"two.idl:{name}")[1] for name in ("Second", "::a::First")] == [8, 4]


def nested(levels):
    return "struct S0 { long a; };" + "".join(f"struct S{n} {{ S{n - 1} a; }};" for n in range(1, levels))


def test_nesting_has_a_limit(lab):
    lab.write("deep.idl", nested(30).replace("struct", "@appendable struct"))
    assert measure(lab, "deep.idl")[1] == 4 * 31
    lab.write("deep.idl", nested(31))
    lab.run("latency --type deep.idl", 2, "deep.idl:1: the type's members nest more than 30 deep")


@pytest.mark.parametrize("files, phrases", [
    ({"t.idl": "struct T {\n long a\n};"}, ["t.idl:3: syntax error"]),
    ({"t.idl": '/* two\nlines */\n#include "u.idl"', "u.idl": "\nstruct U { Missing m; };"}, ["u.idl:2:", "Missing"]),
    ({"t.idl": '\n#include "absent.idl"'}, ['t.idl:2: cannot find "absent.idl"', "--include"]),
    ({"t.idl": "struct T {\n map<long, long> m; };"}, ["t.idl:2:", "Cyclone DDS has no `map`"]),
    ({"t.idl": "\nunion T switch (long long) { case 1: long a; };"}, ["t.idl:2:", "switches on a 64-bit number"]),
    ({"t.idl": "union T switch (short) { case -1: long a; };"}, ["t.idl:1:", "cannot select a negative case"]),
    ({"t.idl": "@mutable struct B {};\n@mutable struct T : B { long a; };"}, ["t.idl:2:", "base has no members"]),
    ({"t.idl": "struct T {" + "@hashid(\n" * 300000}, ["t.idl:", "syntax error"]),
    ({"t.idl": "const long N = 1;"}, ["t.idl defines no struct"]),
    ({"t.idl": "\nstruct T { octet a[20000000]; };"}, ["t.idl:2: T has at least 20000016 bytes"]),
    ({"t.idl": "struct T { double a[60000][60000]; };"}, ["t.idl:1:", "more than 64 MiB"]),
    ({"t.idl": b"struct\1\0\0T"}, ["t.idl has NUL bytes"]),
    ({"t.idl": " " * (5 << 20)}, ["t.idl", "4 MiB"]),
    ({"T.msg": "int32 a\n\nfar_msgs/Thing b"}, ["T.msg:3: cannot find the type far_msgs/Thing", "--include"]),
    ({"T.msg": "U u", "U.msg": "# back\nT[] t"}, ["U.msg:2: T contains itself"]),
    ({"T.msg": "int32"}, ["T.msg:1: 'int32' is not a field"]),
    ({"T.msg": "int32[0] a"}, ["T.msg:1: '0' is not a length"]),
    ({"T.msg": "int32<=3 a"}, ["T.msg:1: only string and wstring take a bound"]),
    ({"T.msg": "int32 2nd"}, ["T.msg:1: '2nd' is not a name"]),
    ({"T.msg": "int32 a\nint32 a"}, ["T.msg:2:", "'a' collides"]),
    ({"T.msg": "int32 a\n---\nint32 b"}, ["T.msg:2: --- divides a service"])], ids=lambda each: str(each)[:40])
def test_a_bad_type_gets_its_file_line_and_cause(lab, files, phrases):
    write_files(lab, files)
    lab.run(f"latency --type {next(iter(files))}", 2, *phrases)
