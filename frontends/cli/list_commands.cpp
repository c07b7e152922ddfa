#include <iostream>

#include "frontends/api/describe.h"
#include "frontends/cli/commands.h"
#include "frontends/cli/console.h"
#include "reports/formats/document.h"

namespace hdsim {

int list_command(const std::string& what) {
  const Session session = console_session();
  Table methods{.header = {"method", "what it is (hdsim list methods gives the options)"},
                .label_columns = 2};
  for (const MethodEntry& method : session.registry.methods()) {
    if (what == "methods") std::cout << (methods.rows.empty() ? "" : "\n") << method_help(method);
    methods.rows.push_back({{method.name}, {method.summary}});
  }
  if (what == "methods") return kDone;
  Table studies{.header = {"study", "what it is"}, .label_columns = 2};
  for (const auto& [name, title, needs_data] : describe_studies())
    studies.rows.push_back({{name}, {title + (needs_data ? " (needs --data)" : "")}});
  Document listing{.blocks = {studies}};
  if (what.empty()) listing.blocks.emplace_back(methods);
  std::cout << render_text(listing);
  return kDone;
}

int show_command(const std::string& name) {
  std::cout << study_text(console_session(), name);
  return kDone;
}

}  // namespace hdsim
