#include <cmath>

#include "tests/fuzz/fuzzing.h"

namespace {

using namespace hdsim;
using namespace hdsim::fuzzing;

// Writing may move a table's keys, and turns 2.0 into 2.
bool same_content(const Value& a, const Value& b) {
  if (a.is_numeric() && b.is_numeric()) {
    return a.is(Value::Kind::integer)
               ? b.is(Value::Kind::integer) && a.integer == b.integer
               : a.number == b.number || (std::isnan(a.number) && std::isnan(b.number));
  }
  if (a.kind != b.kind || a.text != b.text || a.integer != b.integer ||
      a.items.size() != b.items.size())
    return false;
  for (std::size_t k = 0; k < a.items.size(); ++k) {
    const Value* other = a.is(Value::Kind::table) ? b.find(a.keys[k]) : &b.items[k];
    if (other == nullptr || !same_content(a.items[k], *other)) return false;
  }
  return true;
}

// A store keeps its study as text, so a refusal here would make its results unreadable.
void check_written_back(const Value& table) {
  require_writable(table);
  for (const std::string& text : {table.document(), table.readable_document()}) {
    try {
      expect(same_content(table, parse_toml(text, "fuzz")), "what is written reads the same");
    } catch (const InputError& error) {
      // The limit is on the text, and some ways to write a table count as deeper than others.
      expect(std::string_view(error.what()).find("nested deeper") != std::string_view::npos,
             "what is written can be read");
    }
  }
}

}  // namespace

// The input is read both as a TOML file and as one KEY=VALUE.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  unless_refused([&] { check_written_back(parse_toml({bytes, size}, "fuzz")); });
  unless_refused([&] {
    const auto [key, value] = parse_assignment({bytes, size});
    Value table;
    table.set_path(key, value);
    check_written_back(table);
  });
  return 0;
}
