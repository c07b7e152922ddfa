#pragma once

// For tests that are put to the whole registry, so that a new method joins them by itself.

#include "engine/registry/registry.h"
#include "frontends/api/fit.h"
#include "scenarios/files/data_file.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

inline std::vector<std::string> methods_for(Family family) {
  std::vector<std::string> names;
  for (const MethodEntry& entry : registry().methods()) {
    if (contains(entry.families, family) && !entry.traits.runs_command)
      names.emplace_back(entry.name);
  }
  return names;
}

inline std::vector<std::string> graph_methods() {
  std::vector<std::string> names;
  for (const MethodEntry& entry : registry().methods()) {
    if (entry.graphs && !entry.traits.runs_command) names.emplace_back(entry.name);
  }
  return names;
}

// These select little or nothing among a few columns, by design, and have tests of their own.
inline bool selects_sparingly(const std::string& method) {
  return method == "stability" || method == "mirror" || method == "knockoff";
}

// Lines of TOML that make a method quick, and give the oracle its support.
inline std::string quick_options(const std::string& method, int resamples = 24,
                                 const std::string& support = "x1") {
  if (registry().has_option(method, "support")) return "support = '" + support + "'\n";
  if (registry().has_option(method, "sweeps")) return "sweeps = 100\n";
  if (!registry().has_option(method, "resamples")) return "";
  return "resamples = " + std::to_string(resamples) + "\n";
}

inline Result quick_fit(const Dataset& data, const std::string& method, int resamples = 24) {
  return fit_method(data, method, quick_options(method, resamples));
}

// With the checks, notes and finding that the program and R add.
inline Fit fit_as_user(const Dataset& data, const std::string& method,
                       const std::string& options = "") {
  static const Session kSession;
  return fit(kSession, {.method = method, .options = parse_toml(options, "test")}, data);
}

inline Dataset fault_data(const std::string& name, Family family) {
  return read_data_file(source_path("tests/fixtures/faults/" + name + ".csv"), {.family = family})
      .data;
}

inline std::string all_notes(const Result& result) {
  std::string notes;
  for (const std::string& note : result.notes()) notes += note + "\n";
  return notes;
}

// The field that says how much a term matters, free of the column's units where there is one.
inline Field telling_field(const Result& result) {
  for (const Field field : {Field::p_value, Field::importance, Field::rank,
                            Field::selection_frequency, Field::inclusion}) {
    if (result.has(field)) return field;
  }
  return Field::selected;
}

inline void expect_same(const Result& result, const Result& expected, Field field, double margin) {
  for (Index row = 0; row < expected.size(); ++row) {
    const Term& term = expected.terms()[row];
    if (term.kind == TermKind::column)
      REQUIRE(value_of(result, term.name, field) == near(expected.get(row, field), margin));
  }
}

}  // namespace hdsim
