#include "engine/registry/method_traits.h"

#include <cmath>

#include <fmt/format.h>

#include "support/base/ordering.h"
#include "support/values/options.h"

namespace hdsim {
namespace {

Value names_of_fields(const std::vector<Field>& fields) {
  Value list = Value::list_of({});
  for (const Field field : fields) list.items.push_back(Value::of(std::string(field_name(field))));
  return list;
}

std::vector<Field> fields_named(const std::vector<std::string>& names) {
  std::vector<Field> fields;
  for (const std::string& name : names) {
    for (int code = 0; code < kFieldCount; ++code) {
      if (field_name(static_cast<Field>(code)) == name) fields.push_back(static_cast<Field>(code));
    }
  }
  return fields;
}

}  // namespace

std::string SelectionPromise::words() const {
  if (measure.empty()) return "";
  if (measure == "false_selections")
    return fmt::format("with at most {} expected to be false", level);
  return fmt::format("at a {} rate of {}",
                     measure == "fdr" ? "false discovery" : "family-wise error", level);
}

bool MethodTraits::is_forced(const Term& term) const {
  return term.kind == TermKind::column &&
         (term.flags.has(Flag::forced) || contains(forced, term.name));
}

bool MethodTraits::is_offset(const Term& term) const {
  return term.kind == TermKind::column && contains(offset, term.name);
}

bool MethodTraits::can_discover(const Term& term) const {
  return term.kind == TermKind::edge ||
         (term.kind == TermKind::column && !is_forced(term) && !is_offset(term));
}

Value MethodTraits::as_table() const {
  Value table;
  table.entry("columns") = names_of_fields(columns);
  table.entry("flag_column") = Value::of_boolean(flag_column);
  table.entry("ranks_by") = names_of_fields(ranks_by);
  table.entry("selects_by") = names_of_fields(selects_by);
  table.entry("p_values_adjusted") = Value::of_boolean(p_values_adjusted);
  table.entry("runs_command") = Value::of_boolean(runs_command);
  table.entry("title") = Value::of(title);
  table.entry("citation") = Value::of(citation);
  if (!promise.measure.empty()) {
    table.entry("promised_measure") = Value::of(promise.measure);
    table.entry("promised_level") = Value::of_number(promise.level);
  }
  table.entry("confidence") = Value::of_number(confidence);
  table.entry("adjustment") = Value::of(adjustment);
  table.entry("forced") = Value::of_texts(forced);
  table.entry("offset") = Value::of_texts(offset);
  table.entry("some_columns") = Value::of_boolean(some_columns);
  table.entry("description") = Value::of(description);
  if (!std::isnan(all_columns)) table.entry("all_columns") = Value::of_number(all_columns);
  return table;
}

MethodTraits MethodTraits::from_table(const Value& table, const std::string& method) {
  if (table.keys.empty())
    return {.p_values_adjusted = method == "multi-split", .runs_command = method == "external"};
  Options stored(table, "traits");
  return {.columns = fields_named(stored.texts("columns")),
          .flag_column = stored.boolean("flag_column").value_or(false),
          .ranks_by = fields_named(stored.texts("ranks_by")),
          .selects_by = fields_named(stored.texts("selects_by")),
          .p_values_adjusted = stored.boolean("p_values_adjusted").value_or(false),
          .runs_command = stored.boolean("runs_command").value_or(false),
          .promise = {stored.text("promised_measure").value_or(""),
                      stored.number("promised_level").value_or(0)},
          .title = stored.text("title").value_or(""),
          .citation = stored.text("citation").value_or(""),
          .confidence = stored.number("confidence").value_or(MethodTraits().confidence),
          .adjustment = stored.text("adjustment").value_or(""),
          .forced = stored.texts("forced"),
          .offset = stored.texts("offset"),
          .some_columns = stored.boolean("some_columns").value_or(false),
          .all_columns = stored.number("all_columns").value_or(kMissing),
          .description = stored.text("description").value_or("")};
}

}  // namespace hdsim
