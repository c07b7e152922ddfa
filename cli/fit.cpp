#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "engine/external/process.h"
#include "methods/core/duplicates.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "reports/fit_report.h"
#include "reports/result_table.h"
#include "scenarios/files/output_file.h"
#include "scenarios/limits.h"

namespace hdsim {
namespace {

// A repeated hypothesis adds to the list; any other key replaces its value.
Value method_table(const FitArguments& arguments) {
  Value table;
  for (const std::string& assignment : arguments.assignments) {
    auto [key, value] = parse_assignment(assignment);
    require(key != "name" && key != "label", "--set {}: choose the method with --method",
            assignment);
    if (const Value* earlier = table.find(key); key == "hypothesis" && earlier != nullptr) {
      std::vector<Value> both =
          earlier->is(Value::Kind::list) ? earlier->items : std::vector{*earlier};
      both.push_back(std::move(value));
      value = Value::list_of(std::move(both));
    }
    table.set_path(key, std::move(value));
  }
  table.entry("name") = Value::of(arguments.method);
  return table;
}

DataFileOptions file_options(const FitArguments& arguments, const Value& method, bool is_graph) {
  DataFileOptions options = arguments.file;
  options.methods = {method};
  if (is_graph) options.response_use = DataFileOptions::Response::ignored;
  if (arguments.family == "gaussian") options.family = Family::gaussian;
  if (arguments.family == "binomial") options.family = Family::binomial;
  if (arguments.family == "poisson") options.family = Family::poisson;
  return options;
}

}  // namespace

int fit_command(const FitArguments& arguments) {
  MethodEntry entry = find_method(arguments.method);
  const Value table = method_table(arguments);
  for (const OptionHelp& option : entry.options) {
    if (option.adds_column && contains(table.keys, option.key) &&
        !contains(entry.columns, *option.adds_column))
      entry.columns.push_back(*option.adds_column);
  }
  const bool is_graph = entry.serves == Serves::graphs || arguments.family == "gaussian-graphical";
  require(is_graph || arguments.edges.empty(), "--edges is for the graph methods");
  require(arguments.out.empty() || !Store::exists(arguments.out),
          "{} holds a study's results; choose another folder with --out", arguments.out);
  const auto [data, read] =
      read_data_file(arguments.data, file_options(arguments, table, is_graph));
  tell(read);
  require_memory(40 * static_cast<double>(data.x.size()), "this fit");

  const Method method = configure_method(
      table, {.shape = {.n = data.x.rows(),
                        .names = data.names,
                        .family = data.family,
                        .has_response = !is_graph},
              .processes = arguments.allow_external ? std::make_shared<ProcessPool>() : nullptr});
  RunContext context{.seed = Seed(arguments.seed).with(entry.name)};
  Result result = method.run(data, context);
  flag_duplicate_columns(data, result);
  std::vector<std::string> notes = fit_notes(result);
  tell(notes);
  std::cout << (arguments.format == "csv"
                    ? result_csv(result, entry)
                    : render_text({.blocks = {result_table(result, entry, arguments.top)}},
                                  arguments.top));
  if (!arguments.edges.empty()) write_file(arguments.edges, edge_list_csv(result));
  if (arguments.out.empty()) return kDone;
  notes.insert(notes.begin(), read.begin(), read.end());
  warn(write_fit_report(result, entry, notes, arguments.command, arguments.out));
  tell({"report: " + (std::filesystem::path(arguments.out) / "report.html").string()});
  return kDone;
}

}  // namespace hdsim
