#include <iostream>

#include <fmt/core.h>

#include "cli/commands.h"
#include "engine/registry.h"
#include "reports/document.h"
#include "scenarios/bundled.h"
#include "scenarios/study.h"

namespace hdsim {
namespace {

Table studies_table() {
  Table table{.header = {"study", "what it is"}, .label_columns = 2};
  for (const std::string& name : bundled_names()) {
    const std::string title = read_study_settings(parse_toml(bundled_study(name), name)).title;
    table.rows.push_back({{name}, {title + (needs_data(name) ? " (needs --data)" : "")}});
  }
  return table;
}

Table options_table(const MethodEntry& method) {
  Table table{.caption = fmt::format("{}: {}", method.name, method.summary),
              .header = {"  option", "default", "meaning"},
              .label_columns = 3};
  for (const auto& [key, fallback, meaning, adds_column] : method.options) {
    table.rows.push_back(
        {{"  " + std::string(key)}, {std::string(fallback)}, {std::string(meaning)}});
  }
  return table;
}

}  // namespace

int list_command(const std::string& what) {
  Document listing;
  if (what != "methods") listing.blocks.emplace_back(studies_table());
  Table methods{.header = {"method", "what it is (hdsim list methods gives the options)"},
                .label_columns = 2};
  for (const MethodEntry& method : method_registry()) {
    if (what == "methods") listing.blocks.emplace_back(options_table(method));
    methods.rows.push_back({{std::string(method.name)}, {std::string(method.summary)}});
  }
  if (what.empty()) listing.blocks.emplace_back(methods);
  std::cout << render_text(listing);
  return kDone;
}

}  // namespace hdsim
