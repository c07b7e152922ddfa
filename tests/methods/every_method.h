#pragma once

// For tests that are put to the whole registry, so that a new method joins them by itself.

#include "engine/registry/registry.h"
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

// These select little or nothing among a few columns, by design, and have tests of their own.
inline bool selects_sparingly(const std::string& method) {
  return method == "stability" || method == "mirror" || method == "knockoff";
}

inline Result quick_fit(const Dataset& data, const std::string& method, int resamples = 24) {
  if (method == "oracle") return fit_method(data, method, "support = 'x1'");
  if (!registry().has_option(method, "resamples")) return fit_method(data, method);
  return fit_method(data, method, "resamples = " + std::to_string(resamples));
}

// The field that says how much a term matters, free of the column's units where there is one.
inline Field telling_field(const Result& result) {
  for (const Field field :
       {Field::p_value, Field::importance, Field::rank, Field::selection_frequency}) {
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
