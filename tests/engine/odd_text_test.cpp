// Text that its readers do not expect, as the fuzzers find it.

#include "engine/cluster/slurm_commands.h"
#include "engine/store/store.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("A number that Slurm cannot mean is passed over", "[odd-text][hard]") {
  const std::string word = GENERATE("nan", "inf", "1e308", "-1e308", "10188888888888888888888888");
  CHECK(parse_array_limit("MaxArraySize = " + word) == 1000);
  CHECK(parse_array_limit("MaxArraySize = 9\nSchedulerParameters = max_array_tasks=" + word) == 8);
  CHECK(parse_queue("7 3\n7 " + word, {"7"}).tasks == std::set<Index>{0, 3});
}

TEST_CASE("A long text keeps its Unicode spaces wherever it is broken", "[odd-text][hard]") {
  const std::string space = GENERATE("\u00a0", "\u2003", "\u3000", "\ufeff");
  for (std::size_t at = 0; at < 100; ++at) {
    const std::string text =
        (at > 0 ? std::string(at, 'x') + " " : "") + space + std::string(100, 'y') + " z";
    Value table;
    table.entry("title") = Value::of(text);
    table.entry("list") = Value::list_of({Value::of(text)});
    CHECK(parse_toml(table.readable_document(), "test").document() == table.document());
  }
}

TEST_CASE("A store refuses a study that it could not read again", "[odd-text][hard]") {
  const std::string bytes = GENERATE("caf\xe9", "caf\xc0\x80", "caf\xed\xa0\x80", "caf\xe2\x88");
  const Scratch scratch;
  Store store = Store::open_to_write(scratch / "results");
  const auto store_with = [&](const std::string& assignment) {
    const auto [key, value] = parse_assignment(assignment);
    Outline outline;
    outline.document.set_path(key, value);
    store.set_outline(outline);
  };
  CHECK_THROWS_WITH(store_with("title=" + bytes), says("'caf'") && says("byte 4 is not UTF-8"));
  CHECK_THROWS_WITH(store_with("report.labels." + bytes + "=a"), says("not UTF-8"));
  CHECK_FALSE(store.has_outline());
  store_with("title=caf\u00e9");
  CHECK(store.outline().settings.title == "caf\u00e9");
}

}  // namespace hdsim
