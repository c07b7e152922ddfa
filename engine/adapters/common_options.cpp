#include "engine/adapters/adapters.h"
#include "methods/core/errors.h"
#include "methods/core/ordering.h"
#include "scenarios/text.h"

namespace hdsim {

HelpList concatenated(std::initializer_list<HelpList> lists) {
  HelpList all;
  for (const HelpList& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

Lambda read_lambda(Options& options, LambdaRule fallback, bool allow_path) {
  Lambda lambda{.rule = fallback, .folds = options.integer("folds", 3, 1000).value_or(10)};
  const Value* value = options.find("lambda");
  if (value == nullptr) return lambda;
  if (value->is_numeric()) {
    lambda.rule = LambdaRule::fixed;
    lambda.value = *options.number("lambda", Range::positive());
  } else if (value->text == "min" || value->text == "1se") {
    lambda.rule = value->text == "min" ? LambdaRule::minimum : LambdaRule::one_se;
  } else if (allow_path && value->text == "path") {
    lambda.rule = LambdaRule::path;
  } else {
    options.fail("lambda", allow_path ? "it must be a number, min, 1se or path"
                                      : "it must be a number, min or 1se");
  }
  return lambda;
}

Penalty read_penalty(Options& options, PenaltyKind kind) {
  return {
      .kind = kind,
      .mixing = options.number("mixing", {.low = 0, .high = 1, .with_high = true}).value_or(0.5),
      .concavity =
          options.number("concavity", Range::open(kind == PenaltyKind::scad ? 2 : 1, kInfinity))};
}

PathNorm read_norm(Options& options, PathNorm fallback) {
  const Value* value = options.find("norm");
  if (value != nullptr && value->is(Value::Kind::table)) {
    Options pair = *options.table("norm");
    const Range range{.low = 0, .with_high = true};
    const PathNorm norm{.s = pair.number("s", range).value_or(1),
                        .t = pair.number("t", range).value_or(1)};
    pair.finish();
    return norm;
  }
  return options.choice<PathNorm>("norm", {{"t11", kT11}, {"t22", kT22}, {"tinf", kTInfinity}})
      .value_or(fallback);
}

std::vector<Hypothesis> read_hypotheses(Options& options, const DataShape& shape) {
  std::vector<std::pair<std::string, std::string>> labelled;
  for (const Value& item : options.list("hypothesis")) {
    if (item.is(Value::Kind::table)) {
      for (std::size_t k = 0; k < item.keys.size(); ++k)
        labelled.emplace_back(item.keys[k], item.items[k].plain());
    } else {
      const std::vector<std::string> texts = split(item.plain(), ';');
      if (texts.empty()) options.fail("hypothesis", "it is empty");
      for (const std::string& text : texts) labelled.emplace_back(text, text);
    }
  }
  std::vector<Hypothesis> hypotheses;
  std::vector<std::string> labels;
  for (const auto& [label, text] : labelled) {
    if (contains(labels, label)) options.fail("hypothesis", "'" + label + "' is given twice");
    labels.push_back(label);
    try {
      hypotheses.push_back(parse_hypothesis(text, shape.names));
    } catch (const InputError& error) {
      options.fail("hypothesis", error.what());
    }
    hypotheses.back().label = label;
  }
  return hypotheses;
}

InferenceOptions read_inference(Options& options, const DataShape& shape) {
  InferenceOptions inference{
      .confidence = options.number("confidence", Range::open(0, 1)).value_or(0.95),
      .adjustment = options
                        .choice<Adjustment>("adjustment", {{"holm", Adjustment::holm},
                                                           {"bonferroni", Adjustment::bonferroni},
                                                           {"bh", Adjustment::benjamini_hochberg}})
                        .value_or(Adjustment::holm),
      .terms = options.columns("terms", shape.names),
      .subvector = options.columns("subvector", shape.names),
      .hypotheses = read_hypotheses(options, shape)};
  if (!inference.terms.empty() && !inference.subvector.empty())
    options.fail("terms", "give terms or subvector, not both");
  for (const Hypothesis& hypothesis : inference.hypotheses) {
    if (contains(shape.names, hypothesis.label))
      options.fail("hypothesis", "the label '" + hypothesis.label + "' is a column's name");
  }
  return inference;
}

HelpList single_term_help() {
  return {{"terms", "all", "the columns to report on"},
          {"adjustment", "holm", "of p-values: holm, bonferroni or bh"}};
}

HelpList inference_help() {
  return concatenated({single_term_help(),
                       {{"confidence", "0.95", "the intervals' level"},
                        {"subvector", "none", "columns to estimate jointly, with their covariance"},
                        {"hypothesis", "none", "linear hypotheses to test, such as x1-x2=0"}}});
}

std::vector<Field> inference_columns() {
  return {Field::estimate, Field::se,      Field::lower,
          Field::upper,    Field::p_value, Field::p_adjusted};
}

}  // namespace hdsim
