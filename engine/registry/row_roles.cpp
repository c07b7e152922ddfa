#include "engine/registry/row_roles.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include <fmt/format.h>

#include "methods/core/family_names.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"

namespace hdsim {
namespace {

class ChosenRows final : public Columns {
 public:
  ChosenRows(SharedColumns source, Indices chosen)
      : Columns(std::ssize(chosen), source->count()),
        source_(std::move(source)),
        chosen_(std::move(chosen)) {}

  void read(Index j, double* out) const override { source_->read(j, chosen_, out); }
  void read(Index j, const Indices& some, double* out) const override {
    Indices own = some;
    for (Index& row : own) row = chosen_[row];
    source_->read(j, own, out);
  }

 private:
  SharedColumns source_;
  Indices chosen_;
};

Dataset on_rows(const Dataset& data, const Indices& rows) {
  Dataset own = data.view();
  own.columns = std::make_shared<ChosenRows>(own.columns, rows);
  for (Vector* part : {&own.y, &own.offset, &own.weights, &own.events}) {
    if (part->size() == data.rows()) *part = Vector((*part)(rows));
  }
  for (Indices* part : {&own.clusters, &own.strata}) {
    if (std::ssize(*part) != data.rows()) continue;
    const Indices labels = std::exchange(*part, {});
    for (const Index row : rows) part->push_back(labels[row]);
  }
  return own;
}

void require_possible_weights(const Vector& weights, const std::string& name, WeightUse use) {
  for (Index i = 0; i < weights.size(); ++i) {
    require(!std::isnan(weights[i]), "row {}, column '{}': the weight is missing", i + 1, name);
    require(weights[i] >= 0 && std::isfinite(weights[i]),
            "row {}, column '{}': the weight is {}, but must be finite and 0 or more", i + 1, name,
            weights[i]);
    require(use != WeightUse::frequency || weights[i] == std::floor(weights[i]),
            "row {}, column '{}': the weight is {}, but a frequency weight counts rows, and so "
            "must be a whole number",
            i + 1, name, weights[i]);
  }
}

void require_room_for_copies(double rows, const Dataset& data, const std::string& name) {
  // Methods hold about five copies of their data.
  constexpr double kBytesOfEntry = 5 * sizeof(double);
  const Index most = std::min(kMostRows, kMostEntries / data.column_count());
  require(
      rows <= static_cast<double>(most),
      "the frequency weights in '{}' make {} rows; with {} columns the limit is {}. If the rows "
      "stand for a population, set weight_kind to sampling",
      name, rows, data.column_count(), most);
  require_memory(kBytesOfEntry * rows * static_cast<double>(data.column_count()),
                 fmt::format("a fit to the {} rows that the frequency weights make", rows));
}

// Labels go by first appearance, so that the way in which they are coded changes no result.
Indices row_labels(const Dataset& data, const Indices& columns) {
  Indices labels(data.rows());
  for (const Index j : columns) {
    const Vector values = data.column(j);
    std::map<std::pair<Index, double>, Index> seen;
    for (Index i = 0; i < data.rows(); ++i) {
      require(!std::isnan(values[i]), "row {}, column '{}': the label is missing", i + 1,
              data.names[j]);
      labels[i] = seen.try_emplace({labels[i], values[i]}, std::ssize(seen)).first->second;
    }
  }
  return labels;
}

void check_row_roles(const RowRoles& roles, Options& options, const DataShape& shape) {
  const auto given = [&](const char* key) { return options.find(key) != nullptr; };
  for (const char* key : kRowRoleKeys) {
    if (given(key) && !shape.has_response) options.fail(key, "a graph takes no such option");
  }
  for (const char* key : {"strata", "ties"}) {
    if (given(key) && shape.family != Family::cox)
      options.fail(key, fmt::format("this is for the family cox, but the family is {}",
                                    family_name(shape.family)));
  }
  if (roles.weights.size() > 1) options.fail("weights", "give one column, of numbers");
  if (given("weight_kind") && !given("weights"))
    options.fail("weight_kind", "name the column of weights too, with the option weights");
  if (roles.weight_use == WeightUse::precision && shape.family != Family::gaussian)
    options.fail(
        "weight_kind",
        "precision weights divide the variance of the noise, so they need a Gaussian response");
  for (const Index j : roles.weights) {
    if (contains(joined(joined(roles.strata, roles.cluster), roles.labels), j))
      options.fail("weights", fmt::format("{} holds the rows' labels", shape.names[j]));
  }
}

}  // namespace

std::string_view weight_use_name(WeightUse use) {
  return use == WeightUse::sampling    ? "sampling"
         : use == WeightUse::precision ? "precision"
                                       : "frequency";
}

std::string_view ties_name(Ties ties) { return ties == Ties::efron ? "efron" : "breslow"; }

Indices RowRoles::hidden() const {
  return joined(joined(joined(labels, strata), cluster), weights);
}

void declare_row_roles(OptionBinder& binder, RowRoles& roles) {
  binder.columns("strata", roles.strata,
                 {"for cox: each of its values has its own baseline hazard"});
  binder.columns("cluster", roles.cluster, {"rows that share a value in it may be dependent"});
  binder.columns("weights", roles.weights, {"how much each row counts"});
  std::vector<std::pair<std::string_view, WeightUse>> uses;
  for (const WeightUse use : {WeightUse::sampling, WeightUse::precision, WeightUse::frequency})
    uses.emplace_back(weight_use_name(use), use);
  binder.choice("weight_kind", roles.weight_use, uses, {"what a weight means"});
  binder.choice<std::optional<Ties>>(
      "ties", roles.ties,
      {{ties_name(Ties::efron), Ties::efron}, {ties_name(Ties::breslow), Ties::breslow}},
      {"for cox: the rule for events at one time", "efron"});
  binder.check([&](Options& options, const MethodContext& context) {
    roles.labels = context.shape.labels;
    check_row_roles(roles, options, context.shape);
  });
}

bool has_row_roles(const MethodEntry& entry) {
  return std::ranges::all_of(kRowRoleKeys, [&](const char* key) {
    return std::ranges::count(entry.options, key, &OptionDescription::key) > 0;
  });
}

std::string untaken_role(const MethodEntry& entry, const Value& table) {
  if (!has_row_roles(entry)) return "";
  // An empty list undoes an option that a base or another setting gave.
  const auto given = [&](const char* key) {
    return table.find(key) != nullptr && !table.find(key)->as_list().empty();
  };
  if (given("cluster") && !entry.takes.clusters) return "cluster";
  const bool repeats = given("weight_kind") &&
                       table.find("weight_kind")->plain() == weight_use_name(WeightUse::frequency);
  return given("weights") && !repeats && !entry.takes.weights ? "weights" : "";
}

Dataset with_counted_rows(const Dataset& data, const RowRoles& roles, std::vector<Note>& notes) {
  if (roles.weights.empty()) return data.view();
  const Index column = roles.weights[0];
  const std::string& name = data.names.at(column);
  const Vector weights = data.column(column);
  require_possible_weights(weights, name, roles.weight_use);
  const bool repeats = roles.weight_use == WeightUse::frequency;
  if (repeats) require_room_for_copies(weights.sum(), data, name);
  Indices rows;
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0)
      rows.insert(rows.end(), repeats ? static_cast<std::size_t>(weights[i]) : 1, i);
  }
  require(rows.size() >= 3, "the weights in '{}' leave {} rows; at least 3 are needed", name,
          rows.size());
  if (const Index dropped = (weights.array() == 0).count(); dropped > 0)
    notes.push_back(
        Note::omission(fmt::format("{} row{} of weight 0", dropped, dropped == 1 ? "" : "s")));
  Dataset own = rows == first_indices(data.rows()) ? data.view() : on_rows(data, rows);
  if (repeats) own.columns = with_replaced(own.columns, {{column, Vector::Ones(own.rows())}});
  return own;
}

void give_row_roles(const RowRoles& roles, Dataset& data) {
  const auto require_once = [](bool absent, const char* key) {
    require(absent, "the option {0} names a column, but the data have their own {0} already", key);
  };
  if (!roles.strata.empty()) {
    require_once(data.strata.empty(), "strata");
    data.strata = row_labels(data, roles.strata);
  }
  if (!roles.cluster.empty()) {
    require_once(data.clusters.empty(), "cluster");
    data.clusters = row_labels(data, roles.cluster);
    require(std::ranges::max(data.clusters) > 0,
            "the column '{}' puts every row in one cluster; at least 2 are needed",
            data.names[roles.cluster[0]]);
  }
  if (!roles.weights.empty() && roles.weight_use != WeightUse::frequency) {
    require_once(data.weights.size() == 0, "weights");
    data.weights = data.column(roles.weights[0]);
    data.weight_kind =
        roles.weight_use == WeightUse::precision ? WeightKind::precision : WeightKind::sampling;
  }
  data.ties = roles.ties.value_or(data.ties);
}

}  // namespace hdsim
