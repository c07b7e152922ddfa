#include <iostream>

#include "frontends/cli/commands.h"
#include "frontends/cli/console.h"
#include "methods/core/family_names.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/output_file.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// A repeated hypothesis adds to the list; any other key replaces its value.
Value options_table(const std::vector<std::string>& assignments) {
  Value table;
  for (const std::string& assignment : assignments) {
    auto [key, value] = parse_assignment(assignment, "--set");
    if (const Value* earlier = table.find(key); key == "hypothesis" && earlier != nullptr) {
      std::vector<Value> both = earlier->as_list();
      both.push_back(std::move(value));
      value = Value::list_of(std::move(both));
    }
    table.set_path(key, std::move(value));
  }
  return table;
}

// The same file, read the same way, with the same options.
std::string matching_audit(const FitArguments& arguments) {
  const std::vector<std::string> output_flags{"--format", "--top", "--out", "--edges"};
  std::string command = "hdsim audit";
  for (std::size_t k = 1; k < arguments.words.size(); ++k) {
    const std::string& word = arguments.words[k];
    if (contains(output_flags, word)) ++k;
    if (!contains(output_flags, word.substr(0, word.find('=')))) command += " " + shell_word(word);
  }
  // The method to compare with takes neither survival times, nor clusters, nor weights.
  const Value options = options_table(arguments.assignments);
  const bool plain = arguments.file.event.empty() && arguments.reading().family != Family::cox &&
                     options.find("cluster") == nullptr && options.find("weights") == nullptr;
  return plain ? command + " --method spike-slab" : command;
}

}  // namespace

DataFileOptions FileArguments::reading() const {
  DataFileOptions options = file;
  options.family = family_named(family);
  return options;
}

int fit_command(const FitArguments& arguments) {
  const Session session = console_session();
  const FitRequest request{.method = arguments.method,
                           .options = options_table(arguments.assignments),
                           .seed = arguments.seed,
                           .graph = arguments.family == kGraphFamily,
                           .allow_external = arguments.allow_external,
                           .audit_command = matching_audit(arguments),
                           .with_path = !arguments.out.empty()};
  require(fits_graph(session, request) || arguments.edges.empty(),
          "--edges is for the graph methods");
  if (!arguments.out.empty()) require_report_folder(session, arguments.out);
  name_progress(arguments.method);
  const Fit fitted = fit_file(session, request, arguments.data, arguments.reading());
  if (arguments.format == "csv" && !fitted.finding.empty()) session.tell({fitted.finding});
  std::cout << (arguments.format == "csv" ? fitted.csv() : fitted.table(arguments.top));
  if (!arguments.edges.empty()) write_file(arguments.edges, fitted.edges_csv());
  if (!arguments.out.empty()) write_report(session, fitted, arguments.out, arguments.command);
  return kDone;
}

}  // namespace hdsim
