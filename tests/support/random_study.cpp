#include "tests/support/random_study.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr Index kRandomRows = 40;
constexpr Index kRandomColumns = 8;

template <typename Items>
auto any_of_these(const Items& items, Random& random) {
  return *(items.begin() + random.below(std::ssize(items)));
}

void assign(Value& table, const std::string& assignment) {
  const auto [key, value] = parse_assignment(assignment);
  table.set_path(key, value);
}

void assign_one_of(Value& table, const std::string& key, const std::vector<const char*>& values,
                   Random& random) {
  assign(table, key + "=" + any_of_these(values, random));
}

Value named_columns(const RandomStudy& study, const Indices& columns) {
  Value list = Value::list_of({});
  for (const Index j : columns) list.items.push_back(Value::of(study.columns[j]));
  return list;
}

bool has_data_key(const RandomStudy& study, const char* key) {
  return study.document.find("data")->find(key) != nullptr;
}

void use_design_file(RandomStudy& study, Random& random) {
  study.columns = {"noise", "a b", "all", "é, f", "signals", "x1", "noise (column)", "pair"};
  for (Index i = 0; i < kRandomRows; ++i) {
    for (Index j = 0; j < kRandomColumns; ++j)
      study.design += fmt::format("{:.3f}{}", random.normal(), j + 1 < kRandomColumns ? ',' : '\n');
  }
  Value& data = study.document.entry("data");
  for (const char* key : {"n", "p"}) data.erase(key);
  assign(data, "design='design.csv'");
}

// Whole weights suit every method, as frequencies if not otherwise.
void add_weights(RandomStudy& study, Random& random) {
  if (study.design.empty()) return;
  for (const std::string& line : split(std::exchange(study.design, ""), '\n')) {
    if (!line.empty())
      study.design += fmt::format("{},{}\n", line, random.below(10) == 0 ? 0 : 1 + random.below(2));
  }
  assign(study.document, "data.coefficients.except='weight'");
  study.weighted = true;
}

void add_censoring(RandomStudy& study, Random& random) {
  if (study.family != Family::cox) return;
  assign(study.document, "data.censoring=0.3");
  assign_one_of(study.document, "data.censoring_kind", {"exponential", "fixed", "uniform"}, random);
  assign_one_of(study.document, "data.time_grid", {"0", "0.1"}, random);
}

void draw_row_options(const RandomStudy& study, const MethodEntry& entry, Value& table,
                      Random& random) {
  if (study.weighted) {
    assign(table, "weights='weight'");
    if (!entry.takes.weights || random.below(2) == 0) assign(table, "weight_kind='frequency'");
  }
  if (has_data_key(study, "clusters") && entry.takes.clusters && random.below(3) > 0)
    assign(table, "cluster='cluster'");
  if (study.family != Family::cox) return;
  if (random.below(3) == 0) assign(table, "ties='breslow'");
  if (has_data_key(study, "clusters") && random.below(4) == 0) assign(table, "strata='cluster'");
}

struct StudyFeature {
  double chance;
  void (*add)(RandomStudy&, Random&);
};

// These are drawn in order, after the family and before the methods.
constexpr auto kStudyFeatures = std::to_array<StudyFeature>({
    {0.4, use_design_file},
    {0.3,
     [](RandomStudy& study, Random&) {
       assign(study.document,
              "data.coefficients={count=3,values=0.6,placement='random',redraw=true}");
     }},
    {0.3, [](RandomStudy& study,
             Random&) { assign(study.document, "data.interaction={at=[5,6],value=0.5}"); }},
    {0.6,
     [](RandomStudy& study, Random&) {
       if (study.family == Family::poisson && !has_data_key(study, "design"))
         assign(study.document, "data.exposure=[0.5,2.0]");
     }},
    {0.3,
     [](RandomStudy& study, Random&) {
       study.document.entry("groups").entry("mixed") = named_columns(study, {0, 3, 6});
     }},
    {0.3,
     [](RandomStudy& study, Random&) {
       study.document.entry("sweep").entry("data.coefficients.values") =
           parse_assignment("values=[0.3,0.7]").second;
     }},
    {0.3,
     [](RandomStudy& study, Random&) {
       study.document.entry("setting") =
           parse_toml("s = [{name='some'}, {name='none', data={coefficients={count=0}}}]", "")
               .items[0];
     }},
    {0.3, [](RandomStudy& study, Random&) { assign(study.document, "levels=[0.1,0.01]"); }},
    {0.3, [](RandomStudy& study, Random&) { assign(study.document, "report.fdr_level=0.2"); }},
    {0.8, add_censoring},
    {0.5, add_weights},
    {0.5,
     [](RandomStudy& study, Random&) {
       if (study.design.empty()) assign(study.document, "data.clusters={count=10}");
     }},
});

void draw_own_method(Value& table, Random& random) {
  table.entry("command") =
      Value::of("python3 -S '" + source_path("tests/fixtures/partial-method.py").string() + "'");
  assign_one_of(table, "parameters.fields",
                {"p_value", "selected", "p_value selected", "estimate se lower upper p_value",
                 "importance", "selection_frequency selected estimate", "inclusion set selected"},
                random);
  assign_one_of(table, "parameters.fails", {"0", "0", "0.3"}, random);
  assign_one_of(table, "parameters.omits", {"0", "0.3"}, random);
  const std::string promise =
      any_of_these(std::array{"", "fdr=0.2", "fwer=0.2", "expected_false=1"}, random);
  if (!promise.empty() && table.find("parameters")->find("fields")->text.ends_with("selected"))
    assign(table, promise);
}

}  // namespace

RandomStudy::RandomStudy(int seed, bool with_other_names)
    : document(parse_toml(fmt::format("seed = {}\nreplicates = 12\nmethod = []\n"
                                      "report = {{ leaderboard = true }}\n"
                                      "[data]\nn = {}\np = {}",
                                      seed, kRandomRows, kRandomColumns),
                          "random study")),
      columns(default_names(kRandomColumns)) {
  // The first method goes by the seed, so that enough seeds reach the whole registry.
  const MethodEntry& first = registry().methods()[seed % registry().methods().size()];
  Random random(Seed(seed).with("study"));
  if (first.families.empty()) {
    family.reset();
    assign(document, "data.family='gaussian-graphical'");
    assign(document, "data.graph={kind='random',probability=0.3,redraw=true}");
  } else {
    // The tests' own method knows nothing of a status.
    family = any_of_these(first.traits.runs_command ? every_family() : first.families, random);
    assign(document, fmt::format("data.family='{}'", family_name(*family)));
    assign(document, "data.coefficients={count=3,values=0.6}");
    for (const StudyFeature& feature : kStudyFeatures) {
      if (random.uniform() < feature.chance) feature.add(*this, random);
    }
  }
  if (with_other_names && !design.empty()) {
    columns = {"h", "g", "f", "e", "d", "c", "b", "a"};
    if (Value* groups = document.find("groups"))
      groups->entry("mixed") = named_columns(*this, {0, 3, 6});
  }
  add_method("first", first.name, Seed(seed).with(1));
  add_method("second", any_of_these(suitable_methods(), random), Seed(seed).with(2));
  add_method("third",
             family && family != Family::cox && random.below(3) > 0
                 ? "external"
                 : any_of_these(suitable_methods(), random),
             Seed(seed).with(3));
}

std::vector<std::string> RandomStudy::suitable_methods() const {
  std::vector<std::string> names;
  for (const MethodEntry& entry : registry().methods()) {
    if (!entry.traits.runs_command && (family ? contains(entry.families, *family) : entry.graphs))
      names.push_back(entry.name);
  }
  return names;
}

void RandomStudy::add_method(const std::string& label, const std::string& name, Seed seed) {
  Random random(seed);
  Value table;
  table.entry("name") = Value::of(name);
  table.entry("label") = Value::of(label);
  const bool own = registry().method(name).traits.runs_command;
  if (own) draw_own_method(table, random);
  const auto sometimes = [&](const char* key) {
    return random.below(3) == 0 && family && registry().has_option(name, key);
  };
  // Few resamples keep the studies quick.
  for (const char* key : {"resamples", "splits", "draws", "sweeps"}) {
    if (registry().has_option(name, key)) assign(table, fmt::format("{}=20", key));
  }
  if (sometimes("forced")) table.entry("forced") = named_columns(*this, {0, 6});
  if (sometimes("offset")) table.entry("offset") = named_columns(*this, {7});
  if (sometimes("terms")) table.entry("terms") = named_columns(*this, {0, 1, 3, 4});
  if (sometimes("confidence")) assign(table, "confidence=0.8");
  if (sometimes("adjustment")) assign_one_of(table, "adjustment", {"bh", "bonferroni"}, random);
  if (sometimes("fdr") && !own) assign(table, "fdr=0.2");
  if (sometimes("hypothesis"))
    table.entry("hypothesis").entry("all" + std::string(design.empty() ? "" : "of")) =
        Value::of(fmt::format("`{}`=0,`{}`=0", columns[1], columns[4]));
  draw_row_options(*this, registry().method(name), table, random);
  methods().push_back(table);
}

Summary RandomStudy::run(const Scratch& scratch, const std::string& out) const {
  std::vector<std::string> header = columns;
  if (weighted) header.emplace_back("weight");
  if (!design.empty()) scratch.write("design.csv", csv_line(header) + design);
  return run_toml(document.document(), scratch / out);
}

}  // namespace hdsim
