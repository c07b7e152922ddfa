#include "engine/registry/registry.h"

#include <functional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/registry/citation.h"
#include "engine/registry/covariates.h"
#include "engine/registry/result_checks.h"
#include "methods/core/family_names.h"
#include "scenarios/files/method_columns.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string methods_that(const std::vector<MethodEntry>& methods,
                         const std::function<bool(const MethodEntry&)>& can) {
  std::vector<std::string> names;
  for (const MethodEntry& entry : methods) {
    if (!entry.traits.runs_command && can(entry)) names.push_back(entry.name);
  }
  return names.empty() ? "" : ". These do: " + listed(names);
}

void require_roles_taken(const std::vector<MethodEntry>& methods, const MethodEntry& entry,
                         const DataShape& shape, const Options& options) {
  const std::string key = untaken_role(entry, options.value());
  if (key.empty()) return;
  options.fail(
      key, fmt::format("{} does not take {}{}", entry.name,
                       key == "cluster" ? "clusters" : "weights, unless weight_kind is frequency",
                       methods_that(methods, [&](const MethodEntry& other) {
                         return contains(other.families, shape.family) &&
                                untaken_role(other, options.value()).empty();
                       })));
}

// An outside method may have had one of the row roles' keys first, and then keeps it.
void add_shared_options(MethodEntry& entry) {
  Covariates none;
  OptionBinder describer;
  declare_covariates(describer, none);
  if (std::ranges::none_of(entry.options, [](const OptionDescription& option) {
        return contains(kRowRoleKeys, option.key);
      }))
    declare_row_roles(describer, none.rows);
  entry.options.insert(entry.options.end(), describer.descriptions().begin(),
                       describer.descriptions().end());
}

void require_served(const std::vector<MethodEntry>& methods, const MethodEntry& entry,
                    const DataShape& shape, const Options& options) {
  if (!shape.has_response) {
    if (!entry.graphs) options.fail("name", "it needs a response, and a graph has none");
  } else if (entry.families.empty()) {
    options.fail("name", "it needs the family gaussian-graphical");
  } else if (shape.family == Family::cox && !contains(entry.families, shape.family)) {
    options.fail("name", fmt::format("{} does not fit the family cox{}", entry.name,
                                     methods_that(methods, [](const MethodEntry& other) {
                                       return contains(other.families, Family::cox);
                                     })));
  } else if (!contains(entry.families, shape.family)) {
    std::vector<std::string_view> names;
    for (const Family family : entry.families) names.push_back(words_of(family).proper_name);
    options.fail("name", fmt::format("it needs a {} response, but the family is {}",
                                     fmt::join(names, " or "), family_name(shape.family)));
  }
}

void give_what_it_takes(const MethodEntry& entry, Method& method) {
  method.run = [takes = entry.takes, name = entry.name, run = std::move(method.run)](
                   const Dataset& data, RunContext& context) {
    require_taken(data, takes, name);
    return data.columns && !takes.columns ? run(data.dense(), context) : run(data, context);
  };
}

}  // namespace

void Registry::add(MethodEntry method) {
  require(!method.name.empty() && method.configure,
          "a method needs a name, and comes from define_method");
  require(!contains(method_names(), method.name), "there is a method '{}' already", method.name);
  method.traits.title = method.title.empty() ? method.name : method.title;
  if (const std::size_t open = method.summary.rfind('(');
      open != std::string::npos && method.summary.ends_with(')'))
    method.traits.citation = method.summary.substr(open + 1, method.summary.size() - open - 2);
  if (takes_covariates(method)) add_shared_options(method);
  std::vector<std::string> keys{"name", "label", "skip"};
  for (const OptionDescription& option : method.options) {
    require(!contains(keys, option.key), "the method '{}' has the option '{}' already", method.name,
            option.key);
    keys.push_back(option.key);
  }
  methods_.push_back(std::move(method));
}

void Registry::add(GeneratorEntry generator) {
  require(!generator.name.empty() && generator.make,
          "a generator needs a name and a function that makes it");
  for (const GeneratorEntry& other : generators_)
    require(other.name != generator.name, "there is a generator '{}' already", generator.name);
  generators_.push_back(std::move(generator));
}

std::vector<std::string> Registry::method_names() const {
  std::vector<std::string> names;
  for (const MethodEntry& entry : methods_) names.push_back(entry.name);
  return names;
}

const MethodEntry& Registry::method(const std::string& name) const {
  const std::vector<std::string> names = method_names();
  if (!contains(names, name))
    refuse("there is no method '{}'; the nearest is '{}' (see ‹list_methods›)", name,
           nearest(name, names));
  return methods_[position_of(names, name)];
}

bool Registry::has_option(const std::string& name, const std::string& key) const {
  const std::vector<OptionDescription>& options = method(name).options;
  return std::any_of(options.begin(), options.end(),
                     [&](const OptionDescription& option) { return option.key == key; });
}

bool Registry::fits_family(const Value& table, const DataShape& shape) const {
  Options options(table, "method");
  options.required("name");
  const MethodEntry& entry = methods_[*options.word("name", method_names())];
  if (!shape.has_response) return entry.graphs;
  const std::vector<std::string> claimed =
      has_option(entry.name, "families") ? options.texts("families") : std::vector<std::string>();
  for (const std::string& name : claimed) {
    if (!family_named(name))
      options.fail("families", "each must be " + listed(family_names(), "or"));
  }
  // A user's code that does not expect a status would take survival times for a plain response.
  if (entry.traits.runs_command && shape.family == Family::cox && claimed.empty()) return false;
  return contains(entry.families, shape.family) && untaken_role(entry, table).empty() &&
         (claimed.empty() || contains(claimed, family_name(shape.family)));
}

Method Registry::configure(const Value& table, const MethodContext& context) const {
  Options options(table, "method");
  options.required("name");
  const MethodEntry& entry = methods_[*options.word("name", method_names())];
  options.text("label");
  require_served(methods_, entry, context.shape, options);
  // Unknown keys come first: a misspelt one is the likeliest cause of any other error.
  for (const OptionDescription& option : entry.options) options.find(option.key);
  options.finish();
  const Covariates covariates = read_covariates(entry, options, context.shape);
  require_roles_taken(methods_, entry, context.shape, options);
  Method method = entry.configure(options, context);
  give_what_it_takes(entry, method);
  if (entry.fits_one_model)
    method.predicts = table.find("terms") == nullptr && table.find("subvector") == nullptr;
  // The checks come first, so that they see the data with their offset and forced columns.
  const Value* adjustment = table.find("adjustment");
  add_result_checks(adjustment != nullptr && adjustment->plain() == "bh", method);
  if (takes_covariates(entry) && context.shape.has_response)
    apply_covariates(covariates, options, method);
  return method;
}

MethodTraits Registry::traits(const Value& table, const Method& configured,
                              const DataShape& shape) const {
  const MethodEntry& entry = method(table.find("name")->plain());
  MethodTraits traits = entry.traits;
  traits.citation = citation_of(entry, table);
  traits.promise = configured.promise;
  Options options(table, "method");
  Indices offset = shape.offset;
  for (const OptionDescription& option : entry.options) {
    const Value* given = table.find(option.key);
    const std::string chosen = given != nullptr ? given->plain() : option.fallback;
    if (option.key == "confidence")
      traits.confidence = parse_number(chosen).value_or(traits.confidence);
    if (option.key == "adjustment") traits.adjustment = chosen;
    if (given == nullptr) continue;
    if (option.adds_column && !contains(traits.columns, *option.adds_column))
      traits.columns.push_back(*option.adds_column);
    if (option.type != OptionType::columns) continue;
    if (option.key == "offset") offset = options.columns(option.key, shape.names);
    if (option.key == "terms" || option.key == "subvector") traits.some_columns = true;
    for (const Index j :
         option.key == "forced" ? options.columns(option.key, shape.names) : Indices())
      traits.forced.push_back(shape.names[j]);
  }
  for (const Index j : offset) traits.offset.push_back(shape.names[j]);
  const Indices hidden = joined(offset, read_covariates(entry, options, shape).rows.hidden());
  traits.all_columns = static_cast<double>(shape.names.size() - hidden.size());
  return traits;
}

Scorer Registry::configure_measure(Options table, const MethodContext& context) const {
  for (const char* key : {"name", "better", "nominal"}) table.find(key);
  for (const ScorerEntry& entry : scorers_) {
    if (table.value().find(entry.key) == nullptr) continue;
    Scorer scorer = entry.make(table, context);
    table.finish();
    return scorer;
  }
  table.fail("name", table.value().find("code") != nullptr
                         ? "this measure is an R function, so only the R package can run it"
                         : "a measure needs a command");
}

Value Registry::column_options(const Value& table) const {
  Value kept;
  const Value* name = table.find("name");
  if (name == nullptr || !contains(method_names(), name->plain())) return kept;
  kept.entry("name") = *name;
  const MethodEntry& entry = method(name->plain());
  if (Options options(table, "method"); entry.depends_on_units && entry.depends_on_units(options))
    kept.entry(kDependsOnUnits) = Value::of_boolean(true);
  for (const OptionDescription& option : entry.options) {
    const Value* given = table.find(option.key);
    if (given != nullptr && option.type == OptionType::columns) kept.entry(option.key) = *given;
    if (given != nullptr && option.type == OptionType::hypotheses)
      kept.entry("hypothesis") = *given;
  }
  return kept;
}

}  // namespace hdsim
