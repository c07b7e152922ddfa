#include "scenarios/study/bundled.h"

#include "scenarios/files/delimited.h"
#include "scenarios/study/extends.h"
#include "scenarios/study/study.h"
#include "support/base/require.h"
#include "support/values/options.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::string_view kStudySuffix = ".toml";

std::string_view embedded_text(std::string_view name) {
  for (const EmbeddedFile& file : embedded_files()) {
    if (file.name == name) return file.text;
  }
  return {};
}

ValueKind kind_named(std::string_view name) {
  for (const ValueKind kind : {ValueKind::size, ValueKind::copied}) {
    if (name == kind_name(kind)) return kind;
  }
  return ValueKind::estimate;
}

}  // namespace

std::string_view kind_name(ValueKind kind) {
  if (kind == ValueKind::estimate) return "estimate";
  return kind == ValueKind::size ? "size" : "copied";
}

std::vector<std::string> bundled_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : embedded_files()) {
    if (file.name.ends_with(kStudySuffix) && !file.name.starts_with("parts/"))
      names.emplace_back(file.name.substr(0, file.name.size() - kStudySuffix.size()));
  }
  return names;
}

std::vector<std::string> bundled_group(const std::string& word) {
  std::vector<std::string> names = bundled_names();
  std::erase_if(names, [&](const std::string& name) {
    if (word == "tables") return published_values(name).empty();
    if (word != "power-curves") return word != "all";
    const std::vector<std::string> keys = swept_keys(bundled_document(name));
    return std::none_of(keys.begin(), keys.end(), is_coefficient_key);
  });
  return names;
}

bool needs_data(const std::string& name) {
  const Value data = *bundled_document(name).find("data");
  return data.find("file") != nullptr || data.find("design") != nullptr;
}

bool is_bundled(const std::string& name) {
  return !embedded_text(name + std::string(kStudySuffix)).empty();
}

std::string_view bundled_study(const std::string& name) {
  const std::string_view text = embedded_text(name + std::string(kStudySuffix));
  if (text.empty())
    refuse("there is no bundled study '{}'; the nearest is '{}' (see ‹list_studies›)", name,
           nearest(name, bundled_names()));
  return text;
}

std::vector<PublishedValue> published_values(const std::string& table) {
  std::vector<PublishedValue> values;
  CellSplitter splitter(',');
  for (const Record& record : split_records(embedded_text("published.csv"), "published.csv")) {
    if (!record.text.starts_with(table + ",")) continue;
    const auto& cells = splitter.split(record.text);
    const auto number = [&](std::size_t k) { return parse_number(cells.at(k)).value_or(kMissing); };
    values.push_back({std::string(cells.at(1)), std::string(cells.at(2)), std::string(cells.at(3)),
                      std::string(cells.at(4)), number(5), number(6), number(7),
                      kind_named(cells.size() > 8 ? cells[8] : "")});
  }
  return values;
}

}  // namespace hdsim
