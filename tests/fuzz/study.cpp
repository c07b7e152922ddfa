#include "reports/study/restyle.h"
#include "scenarios/files/text_file.h"
#include "scenarios/study/extends.h"
#include "support/values/text.h"
#include "tests/fuzz/fuzzing.h"

namespace {

using namespace hdsim;
using namespace hdsim::fuzzing;

bool has_option(const std::string& /*method*/, const std::string& key) { return key.size() > 3; }

bool extends_outside(const std::string& bytes) {
  bool outside = false;
  unless_refused([&] {
    std::vector<std::string> notes;
    const Value document = parse_toml(decode_text(bytes, "fuzz", notes), "fuzz");
    outside = document.find("extends") != nullptr && may_leave_folder(*document.find("extends"));
  });
  return outside;
}

// A sweep within the limit on cells can still take longer than the fuzzer waits.
bool has_large_sweep(const Value& document) {
  const Value* sweep = document.find("sweep");
  double cells = 1;
  for (const auto& entry : flatten(sweep != nullptr ? *sweep : Value()))
    cells *= static_cast<double>(entry.second.items.size());
  return cells > 200;
}

Outline outline_of(const Value& document) {
  Outline outline{.document = document,
                  .settings = read_study_settings(document),
                  .swept_keys = swept_keys(document)};
  for (const Cell& cell : expand_cells(document, has_option)) {
    expect(cell.swept.size() == outline.swept_keys.size(), "a cell has a value of each swept key");
    outline.cells.push_back({.setting = cell.setting, .swept = cell.swept});
    for (const Value& method : cell.methods)
      outline.cells.back().series.push_back({.label = method_label(method)});
  }
  expect(!outline.cells.empty(), "a study has a cell");
  return outline;
}

}  // namespace

// The parts are a study, the file parts/base.toml beside it, its overrides, and its restyling.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  const std::vector<std::string> parts = parts_of({bytes, size}, 4);
  // Compressed text would hide its bases from the check.
  for (const std::string& file : {parts[0], parts[1]}) {
    if (file.starts_with('\x1F') || extends_outside(file)) return 0;
  }
  std::filesystem::create_directory(own_folder() / "parts");
  write_own_file("parts/base.toml", parts[1]);
  unless_refused([&] {
    Value document = load_study(write_own_file("study.toml", parts[0])).document;
    expect(document.find("extends") == nullptr, "a loaded study is whole");
    for (const std::string& line : split(parts[2], '\n')) {
      if (has_large_sweep(document)) return;
      const auto [key, value] = parse_assignment(line);
      override_key(document, key, value, has_option);
    }
    if (has_large_sweep(document)) return;
    const Outline outline = outline_of(document);
    std::vector<std::pair<std::string, Value>> style;
    for (const std::string& line : split(parts[3], '\n')) style.push_back(parse_assignment(line));
    Value restyled = restyled_outline(outline, style).document;
    for (const char* key : {"title", "report"}) {
      document.erase(key);
      restyled.erase(key);
    }
    expect(restyled.document() == document.document(), "restyling changes only the report");
  });
  return 0;
}
