#include "scenarios/own_code/own_sample.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "methods/families/family.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/layout.h"
#include "scenarios/own_code/term_names.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

void require_asked_shape(const GeneratorReply& reply, const OwnDataShape& shape) {
  require(reply.x.cols() == shape.p, "it has {} columns besides y, but p = {}", reply.x.cols(),
          shape.p);
  require(reply.x.rows() == shape.n, "it has {} rows of data, but n = {}", reply.x.rows(), shape.n);
  require(reply.y.size() == shape.n, "y has {} values, but n = {}", reply.y.size(), shape.n);
  if (shape.family != Family::cox) {
    require(reply.events.size() == 0,
            "it gives survival times; set family = \"cox\" among the keys of the data");
  } else {
    require(reply.events.size() == shape.n,
            "survival times need a status, 1 or 0, for each of the {} rows, but it gives {}",
            shape.n, reply.events.size());
  }
  const std::string family = reply.family.value_or(shape.family_word);
  require(family == shape.family_word || family == family_name(shape.family),
          "its family is {}, but the study's is {}; set the family among the keys of the data",
          shortened(family, 60), shape.family_word);
}

// Columns without a name are called as in any other design.
std::vector<std::string> generated_names(const GeneratorReply& reply,
                                         std::vector<std::string>& warnings) {
  std::vector<std::string> names = default_names(reply.x.cols());
  for (std::size_t j = 0; j < reply.names.size(); ++j) {
    if (!reply.names[j].empty()) names.at(j) = reply.names[j];
  }
  std::set<std::string_view> seen;
  for (const std::string& name : names) {
    if (seen.insert(name).second) continue;
    require(!reply.truth_terms, "two columns are called '{}', so the truth cannot go by name",
            shortened(name, 60));
    warnings.emplace_back("its columns' names repeat, so they are called x1, x2 and so on");
    return default_names(reply.x.cols());
  }
  return names;
}

// A missing value is allowed, because a user's own method may be made for it.
void check_values(const Dataset& data, Attachment& attachment) {
  const auto check = [&](const auto& values, std::string_view name) {
    for (Index i = 0; i < values.size(); ++i) {
      if (std::isinf(values[i]))
        refuse("row {} of {}: '{}' is not a finite number", i + 1, name, csv_number(values[i]));
      if (std::isnan(values[i]) && attachment.oddity.empty())
        attachment.oddity = fmt::format("row {} of {} is missing", i + 1, name);
    }
  };
  for (Index j = 0; j < data.x.cols(); ++j) check(data.x.col(j), data.names[j]);
  check(data.y, "y");
  check(data.events, "status");
  for (Index i = 0; i < data.events.size(); ++i) {
    const double status = data.events[i];
    require(std::isnan(status) || status == 0 || status == 1,
            "row {}: the status is {}, but must be 1 for an event or 0 for a censored time", i + 1,
            status);
  }
  const ResponseFamily& family = family_of(data.family);
  for (Index i = 0; i < data.y.size(); ++i) {
    require(std::isnan(data.y[i]) || family.allows(data.y[i]),
            "row {}: y is {}, but a {} response must be {}", i + 1, data.y[i],
            family_name(data.family), family.requirement);
  }
}

void set_aside_test_rows(Index count, Sample& sample) {
  Dataset& data = sample.data;
  Dataset test{.x = data.x.bottomRows(count),
               .y = data.y.tail(count),
               .family = data.family,
               .names = data.names,
               .events = data.events.tail(std::min(count, data.events.size()))};
  sample.draw_test_rows =
      [rows = std::make_shared<const Dataset>(std::move(test))](Index /*count*/) { return *rows; };
  data.x.conservativeResize(data.x.rows() - count, Eigen::NoChange);
  data.y.conservativeResize(data.x.rows());
  if (data.events.size() > 0) data.events.conservativeResize(data.x.rows());
}

double true_value(const std::string& text, std::string_view term) {
  const double value = parse_number(text).value_or(kMissing);
  require(std::isfinite(value) || is_missing_cell(text),
          "the truth '{}' of {} is not a finite number, NA or the word signal", shortened(text, 60),
          term);
  return value;
}

Truth generated_truth(const GeneratorReply& reply, const std::vector<std::string>& names) {
  const TermNames known(names);
  const std::vector<Term> terms = reply.truth_terms
                                      ? known.require_match(*reply.truth_terms)
                                      : known.by_position(std::ssize(reply.truth), "its truth");
  Truth truth{.coefficients = Vector::Zero(std::ssize(names))};
  if (reply.intercept) truth.intercept = true_value(*reply.intercept, "the intercept");
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Term& term = terms[k];
    if (term.kind == TermKind::intercept) {
      require(!reply.intercept, "it gives the intercept twice");
      truth.intercept = true_value(reply.truth[k], "the intercept");
      continue;
    }
    require(term.kind == TermKind::column, "the term '{}' is not a column or the intercept",
            shortened(term.name, 60));
    const bool sizeless = reply.truth[k] == "signal";
    truth.coefficients[term.first] = sizeless ? 1 : true_value(reply.truth[k], term.name);
    truth.sizes_known = truth.sizes_known && !sizeless;
  }
  return truth;
}

}  // namespace

Sample own_sample(GeneratorReply reply, const OwnDataShape& shape) {
  if (reply.status.error) refuse("it reported: {}", reply.status.error_words());
  try {
    require(reply.status.malformed.empty(), "{}", reply.status.malformed);
    require_asked_shape(reply, shape);
    Sample sample{.warnings = reply.status.brief_warnings()};
    sample.data.names = generated_names(reply, sample.warnings);
    sample.data.x = std::move(reply.x);
    sample.data.y = std::move(reply.y);
    sample.data.events = std::move(reply.events);
    sample.data.family = shape.family;
    sample.attachment = std::move(reply.attachment);
    check_values(sample.data, sample.attachment);
    sample.truth = generated_truth(reply, sample.data.names);
    if (shape.test_n > 0) set_aside_test_rows(shape.test_n, sample);
    return sample;
  } catch (const InputError& error) {
    refuse("its reply is malformed: {}", error.what());
  }
}

}  // namespace hdsim
