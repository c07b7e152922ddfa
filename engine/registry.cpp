#include "engine/registry.h"

#include "engine/adapters/adapters.h"
#include "methods/core/family.h"
#include "methods/core/ordering.h"
#include "methods/core/rare_columns.h"
#include "methods/core/require.h"

namespace hdsim {
namespace {

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const MethodEntry& entry : method_registry()) names.emplace_back(entry.name);
  return names;
}

}  // namespace

const std::vector<MethodEntry>& method_registry() {
  static const std::vector<MethodEntry> entries = [] {
    std::vector<MethodEntry> all;
    for (const auto group : {regression_methods, splitting_methods, debiasing_methods, loco_methods,
                             graph_methods, external_methods}) {
      for (MethodEntry& entry : group()) all.push_back(std::move(entry));
    }
    // These tune a penalty or follow a path down a grid, which now goes on while that helps.
    for (MethodEntry& entry : all) {
      for (const char* name :
           {"lasso", "elastic-net", "scad", "mcp", "spares", "spare", "ssglm", "multi-split",
            "debiased-lasso", "decorrelated-score", "loco-test", "isis", "glasso"}) {
        if (entry.name == name) entry.revision = 2;
      }
    }
    return all;
  }();
  return entries;
}

const MethodEntry& find_method(const std::string& name) {
  const std::vector<std::string> names = method_names();
  if (!contains(names, name))
    refuse("there is no method '{}'; the nearest is '{}' (see hdsim list methods)", name,
           nearest(name, names));
  return method_registry()[position_of(names, name)];
}

bool method_has_option(const std::string& method, const std::string& key) {
  const std::vector<OptionHelp>& options = find_method(method).options;
  return std::any_of(options.begin(), options.end(),
                     [&](const OptionHelp& option) { return option.key == key; });
}

Method configure_method(const Value& table, const MethodContext& context) {
  Options options(table, "method");
  options.required("name");
  const MethodEntry& entry = method_registry()[*options.word("name", method_names())];
  options.text("label");
  const DataShape& shape = context.shape;
  if (entry.serves != Serves::anything && (entry.serves == Serves::graphs) == shape.has_response) {
    options.fail("name", shape.has_response ? "it needs the family gaussian-graphical"
                                            : "it needs a response, and a graph has none");
  }
  if (entry.serves == Serves::gaussian && shape.family != Family::gaussian) {
    options.fail("name", fmt::format("it needs a Gaussian response, but the family is {}",
                                     family_name(shape.family)));
  }
  // Unknown keys come first: a misspelt one is the likeliest cause of any other error.
  for (const OptionHelp& option : entry.options) options.find(option.key);
  options.finish();
  Method method = entry.configure(options, context);
  method.run = [run = std::move(method.run)](const Dataset& data, RunContext& run_context) {
    Result result = run(data, run_context);
    flag_rare_columns(data, result);
    return result;
  };
  return method;
}

}  // namespace hdsim
