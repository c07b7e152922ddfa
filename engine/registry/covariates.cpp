#include "engine/registry/covariates.h"

#include <map>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A table of estimates alone describes a whole model, so it shows the offset's coefficient of 1.
void report_hidden(const Covariates& covariates, Result& result) {
  const Indices hidden = covariates.hidden();
  const bool estimates_alone = result.has(Field::estimate) && !result.has(Field::p_value) &&
                               !result.has(Field::se) && !result.has(Field::inclusion);
  for (Index row = result.size() - 1; row >= 0; --row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column || !contains(hidden, term.first)) continue;
    if (estimates_alone && contains(covariates.offset, term.first)) {
      result.set(row, Field::estimate, 1);
      result.clear_flags(row);
    } else {
      result.erase(row);
    }
  }
}

}  // namespace

bool takes_covariates(const MethodEntry& entry) {
  return !entry.families.empty() && !entry.reads_covariates_itself;
}

Indices Covariates::hidden() const { return joined(offset, rows.hidden()); }

// A column of zeros takes part in no fit, and leaves every other column its number.
Dataset with_covariates(const Dataset& data, const Covariates& covariates,
                        std::vector<Note>& notes) {
  const RowRoles& rows = covariates.rows;
  Dataset own = with_counted_rows(data, rows, notes);
  give_row_roles(rows, own);
  for (const Index j : covariates.offset)
    own.offset = own.offset.size() == 0 ? own.column(j) : Vector(own.offset + own.column(j));
  std::map<Index, Vector> hidden;
  for (const Index j : covariates.hidden()) hidden[j] = {};
  own.columns = with_replaced(own.columns, std::move(hidden));
  own.forced = joined(own.forced, covariates.forced);
  if (data.design_cache) {
    std::string key =
        fmt::format("offset {}; forced {}; labels {}; {}", fmt::join(covariates.offset, " "),
                    fmt::join(covariates.forced, " "), fmt::join(rows.labels, " "),
                    weight_use_name(rows.weight_use));
    for (const auto& [role, columns] : rows.named())
      key += fmt::format("; {} {}", role, fmt::join(columns, " "));
    own.design_cache = data.design_cache->get<DesignCache>(key, [] { return DesignCache(); });
  }
  return own;
}

Dataset with_parts_as_columns(const Dataset& data, Covariates& covariates) {
  Dataset wider = data.view();
  const auto add = [&](const char* part, const Vector& values, Indices& role) {
    if (values.size() == 0) return;
    require(values.size() == data.rows(), "the {} has {} values for {} rows", part, values.size(),
            data.rows());
    role.push_back(wider.column_count());
    wider.columns = with_replaced(wider.columns, {{role.back(), values}});
    std::string name = fmt::format("({})", part);
    while (contains(data.names, name)) name += '_';
    wider.names.push_back(name);
  };
  const auto numbers = [](const Indices& labels) {
    Vector values(std::ssize(labels));
    for (Index i = 0; i < values.size(); ++i) values[i] = static_cast<double>(labels[i]);
    return values;
  };
  RowRoles& rows = covariates.rows;
  if (data.weights.size() > 0) {
    require(rows.weights.empty(),
            "the option weights names a column, but the data have their own weights already");
    rows.weight_use =
        data.weight_kind == WeightKind::precision ? WeightUse::precision : WeightUse::sampling;
  }
  add("offset", std::exchange(wider.offset, {}), covariates.offset);
  add("stratum", numbers(std::exchange(wider.strata, {})), rows.strata);
  add("cluster", numbers(std::exchange(wider.clusters, {})), rows.cluster);
  add("weight", std::exchange(wider.weights, {}), rows.weights);
  covariates.forced = joined(std::exchange(wider.forced, {}), covariates.forced);
  if (!rows.ties && data.ties != Ties::efron) rows.ties = data.ties;
  return wider;
}

void declare_covariates(OptionBinder& binder, Covariates& covariates) {
  binder.check(
      [&](Options&, const MethodContext& context) { covariates.offset = context.shape.offset; });
  binder.columns(
      "offset", covariates.offset,
      {"added to the linear predictor, with a coefficient of 1", "the design's exposure"});
  binder.columns("forced", covariates.forced,
                 {"in every model, and never penalised or screened out"});
  binder.check([&](Options& options, const MethodContext& context) {
    for (const Index j : covariates.forced) {
      if (contains(covariates.offset, j))
        options.fail("forced", fmt::format("{} is the offset, whose coefficient is fixed at 1",
                                           context.shape.names[j]));
    }
    for (const Index j : covariates.rows.hidden()) {
      if (contains(joined(covariates.forced, covariates.offset), j))
        options.fail(
            contains(covariates.forced, j) ? "forced" : "offset",
            fmt::format("{} holds the rows' strata, clusters or weights, and is no predictor",
                        context.shape.names[j]));
    }
  });
}

Covariates read_covariates(const MethodEntry& entry, Options& options, const DataShape& shape) {
  Covariates covariates{.rows = {.labels = shape.labels}};
  const MethodContext context{.shape = shape};
  OptionBinder reader(options, context);
  if (has_row_roles(entry)) declare_row_roles(reader, covariates.rows);
  if (shape.has_response && (takes_covariates(entry) || entry.traits.runs_command))
    declare_covariates(reader, covariates);
  return covariates;
}

void require_testable(const std::vector<Hypothesis>& hypotheses, const Covariates& covariates,
                      Options& options) {
  for (const Hypothesis& hypothesis : hypotheses) {
    for (const Index j : hypothesis.columns) {
      if (contains(covariates.offset, j))
        options.fail("hypothesis", "it involves the offset, whose coefficient is fixed at 1");
      if (contains(covariates.rows.hidden(), j))
        options.fail(
            "hypothesis",
            "it involves the column of strata, clusters or weights, which has no coefficient");
    }
  }
}

void apply_covariates(const Covariates& covariates, Options& options, Method& method) {
  const bool changes_data = !covariates.hidden().empty() || covariates.rows.any();
  if (!changes_data && covariates.forced.empty()) return;
  require_testable(method.hypotheses, covariates, options);
  method.run = [covariates, changes_data, run = std::move(method.run)](const Dataset& data,
                                                                       RunContext& context) {
    RunContext own = context;
    std::erase_if(own.support, [&](Index j) { return contains(covariates.hidden(), j); });
    // Work on other rows, or on the same rows in other roles, cannot be reused.
    if (covariates.rows.any()) own.shared = nullptr;
    // A method that needs a dense x would get a copy of any view, so none is made without need.
    const bool unchanged = !changes_data && data.forced == covariates.forced;
    std::vector<Note> notes;
    Result result = unchanged ? run(data, own) : run(with_covariates(data, covariates, notes), own);
    for (const Note& note : notes) result.note(note);
    context.borrowed_seconds = own.borrowed_seconds;
    context.overhead_seconds = own.overhead_seconds;
    report_hidden(covariates, result);
    return result;
  };
}

}  // namespace hdsim
