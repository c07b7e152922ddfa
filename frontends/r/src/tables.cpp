#include "tables.h"

#include <cmath>
#include <map>

#include "methods/core/family_names.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

template <typename Rows, typename Get>
cpp11::sexp column_of(const Rows& rows, const Get& get) {
  using Cell = std::invoke_result_t<Get, const typename Rows::value_type&>;
  if constexpr (std::is_arithmetic_v<std::remove_cvref_t<Cell>>) {
    std::vector<double> numbers;
    for (const auto& row : rows) numbers.push_back(static_cast<double>(std::invoke(get, row)));
    return numbers_to_r(numbers);
  } else {
    std::vector<std::string> texts;
    for (const auto& row : rows) texts.emplace_back(std::invoke(get, row));
    return texts_to_r(texts);
  }
}

template <typename Rows>
cpp11::sexp swept_columns(const Rows& rows, const std::vector<std::string>& keys) {
  NamedValues columns;
  for (std::size_t k = 0; k < keys.size(); ++k)
    columns.emplace_back(keys[k], column_of(rows, [k](const auto& row) { return row.swept[k]; }));
  return named_list(columns);
}

/// What the rows of one fit share, and how many they are.
struct StoredFit {
  std::string setting{};
  std::vector<std::string> swept{};
  std::string method{};
  Index replicate = 0;
  std::string failure{};
  Index rows = 0;
};

}  // namespace

NamedValues result_to_r(const Result& result) {
  NamedValues columns{{"term", column_of(result.terms(), &Term::name)}};
  for (const auto& [field, values] : result.fields())
    columns.emplace_back(field_name(field), numbers_to_r(values));
  columns.emplace_back(
      "flag", column_of(result.terms(), [](const Term& term) { return flag_names(term.flags); }));
  NamedValues parts{{"kind", column_of(result.terms(), [](const Term& term) {
                       return term.kind == TermKind::intercept ? "intercept"
                              : term.kind == TermKind::column  ? "column"
                                                               : "other";
                     })}};
  for (const Extra& extra : result.extras()) {
    if (extra.of == Extra::Of::test_row) {
      parts.emplace_back(extra.name, numbers_to_r(extra.values));
    } else if (!extra.levels.empty()) {
      columns.emplace_back(
          extra.name, column_of(extra.values, [&](double value) {
            return std::isnan(value) ? "" : extra.levels[static_cast<std::size_t>(value)];
          }));
    } else {
      columns.emplace_back(extra.name, column_of(first_indices(result.size()), [&](Index row) {
                             return result.extra(row, extra.name);
                           }));
    }
  }
  parts.emplace_back("table", named_list(columns));
  return parts;
}

cpp11::sexp fit_to_r(const Fit& fitted) {
  const TermCovariance& covariance = fitted.result.covariance();
  NamedValues parts = result_to_r(fitted.result);
  parts.insert(parts.end(),
               {{"leading", column_of(fitted.leading(), [](Index row) { return row + 1; })},
                {"title", texts_to_r({fitted.title})},
                {"finding", texts_to_r({fitted.finding})},
                {"notes", texts_to_r(fitted.notes)},
                {"rule", numbers_to_r(fitted.model)},
                {"covariance", named_list({{"terms", texts_to_r(covariance.terms)},
                                           {"values", numbers_to_r(covariance.values)}})}});
  return named_list(parts);
}

cpp11::sexp solutions_to_r(const SolveResult& result) {
  const std::vector<Solution>& rows = result.solutions;
  NamedValues curves;
  for (const Solution& row : rows) {
    curves.emplace_back(row.method, named_list({{"at", numbers_to_r(row.tried)},
                                                {"value", numbers_to_r(row.measured)},
                                                {"lower", numbers_to_r(row.measured_lower)},
                                                {"upper", numbers_to_r(row.measured_upper)}}));
  }
  return named_list({{"table", named_list({{"method", column_of(rows, &Solution::method)},
                                           {"value", column_of(rows, &Solution::value)},
                                           {"lower", column_of(rows, &Solution::lower)},
                                           {"upper", column_of(rows, &Solution::upper)},
                                           {"setting", column_of(rows, &Solution::setting)}})},
                     {"curves", named_list(curves)},
                     {"folder", texts_to_r({result.folder.string()})},
                     {"figure", texts_to_r({result.figure.string()})},
                     {"key", texts_to_r({result.key})},
                     {"measure", texts_to_r({result.measure})}});
}

cpp11::sexp summary_to_r(const SummaryTable& table) {
  const std::vector<SummaryRow>& rows = table.rows;
  NamedValues labels;
  for (const auto& [name, words] : table.labels) labels.emplace_back(name, texts_to_r({words}));
  NamedValues symbols;
  for (const auto& [name, words] : table.symbols) symbols.emplace_back(name, texts_to_r({words}));
  using Pair = std::pair<std::string, std::string>;
  return named_list(
      {{"setting", column_of(rows, &SummaryRow::setting)},
       {"swept", swept_columns(rows, table.swept_keys)},
       {"columns", named_list({{"method", column_of(rows, &SummaryRow::method)},
                               {"term", column_of(rows, &SummaryRow::term)},
                               {"measure", column_of(rows, &SummaryRow::measure)},
                               {"value", column_of(rows, &SummaryRow::value)},
                               {"mcse", column_of(rows, &SummaryRow::mcse)},
                               {"lower", column_of(rows, &SummaryRow::lower)},
                               {"upper", column_of(rows, &SummaryRow::upper)},
                               {"nominal", column_of(rows, &SummaryRow::nominal)},
                               {"replicates", column_of(rows, &SummaryRow::replicates)},
                               {"failed", column_of(rows, &SummaryRow::failed)},
                               {"label", column_of(rows, &SummaryRow::words)},
                               {"published", column_of(rows, &SummaryRow::published)},
                               {"verdict", column_of(rows, &SummaryRow::verdict)}})},
       {"labels", named_list(labels)},
       {"variant", column_of(rows, &SummaryRow::variant)},
       {"symbols", named_list(symbols)},
       {"main", named_list({{"term", column_of(table.main, &Pair::first)},
                            {"measure", column_of(table.main, &Pair::second)}})}});
}

cpp11::sexp run_to_r(const RunResult& result) {
  return named_list({{"name", texts_to_r({result.name})},
                     {"folder", texts_to_r({result.folder.string()})},
                     {"text", texts_to_r({result.text})},
                     {"failures", texts_to_r(result.failures)},
                     {"summary", summary_to_r(result.summary)}});
}

cpp11::sexp methods_to_r(const Registry& registry) {
  NamedValues methods;
  for (const MethodEntry& entry : registry.methods()) {
    const std::vector<OptionDescription>& options = entry.options;
    methods.emplace_back(
        entry.name,
        named_list({{"summary", texts_to_r({entry.summary})},
                    {"families",
                     column_of(entry.families, [](Family family) { return family_name(family); })},
                    {"options",
                     named_list({{"option", column_of(options, &OptionDescription::key)},
                                 {"default", column_of(options, &OptionDescription::fallback)},
                                 {"allowed", column_of(options, &OptionDescription::allowed)},
                                 {"meaning", column_of(options, &OptionDescription::meaning)}})}}));
  }
  return named_list(methods);
}

cpp11::sexp replicates_to_r(const Session& session, const std::string& folder,
                            const std::vector<std::string>& terms) {
  std::vector<StoredFit> fits;
  std::vector<std::string> names;
  std::vector<Flags> flags;
  std::map<std::string, std::vector<double>> extras;
  std::map<Field, std::vector<double>> fields{
      {Field::estimate, {}}, {Field::se, {}}, {Field::truth, {}}};
  const std::vector<std::string> keys =
      visit_replicates(session, folder, [&](const ReplicateResult& one) {
        StoredFit& fit = fits.emplace_back(
            StoredFit{one.setting, one.swept, one.method, one.replicate, one.failure});
        for (Index row = 0; row < one.result.size(); ++row) {
          const Term& term = one.result.terms()[row];
          if (!terms.empty() && !contains(terms, term.name)) continue;
          for (const auto& [field, values] : one.result.fields()) {
            fields[field].resize(names.size(), kMissing);
            fields[field].push_back(values[row]);
          }
          for (const Extra& extra : one.result.extras()) {
            if (extra.of == Extra::Of::test_row) continue;
            extras[extra.name].resize(names.size(), kMissing);
            extras[extra.name].push_back(one.result.extra(row, extra.name));
          }
          names.push_back(term.name);
          flags.push_back(term.flags);
          ++fit.rows;
        }
      });
  NamedValues columns{{"term", texts_to_r(names)}};
  for (auto& [field, values] : fields) {
    values.resize(names.size(), kMissing);
    columns.emplace_back(field_name(field), numbers_to_r(values));
  }
  columns.emplace_back("flag", column_of(flags, flag_names));
  for (auto& [name, values] : extras) {
    values.resize(names.size(), kMissing);
    columns.emplace_back(name, numbers_to_r(values));
  }
  return named_list({{"setting", column_of(fits, &StoredFit::setting)},
                     {"swept", swept_columns(fits, keys)},
                     {"method", column_of(fits, &StoredFit::method)},
                     {"replicate", column_of(fits, &StoredFit::replicate)},
                     {"failure", column_of(fits, &StoredFit::failure)},
                     {"rows", column_of(fits, &StoredFit::rows)},
                     {"columns", named_list(columns)}});
}

}  // namespace hdsim
