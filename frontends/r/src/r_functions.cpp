// The transport that runs a method or a generator as an R function.

#include "r_functions.h"

#include <fmt/format.h>

#include "engine/entries/own_method.h"
#include "methods/core/family_names.h"
#include "scenarios/files/csv.h"
#include "scenarios/own_code/own_generator.h"
#include "support/base/ordering.h"
#include "tables.h"

namespace hdsim {
namespace {

struct RFunction {
  std::string code{};
  std::string uses{};

  // Finds it while the study is checked, so that a function that cannot run stops nothing halfway.
  // Returns the names of its arguments.
  std::vector<std::string> require_known(Bridge& bridge, Options& options) const {
    std::string problem;
    std::vector<std::string> arguments;
    bridge.in_r([&] {
      const cpp11::sexp found =
          bridge.call("prepare", {{"code", texts_to_r({code})}, {"uses", texts_to_r({uses})}});
      problem = text_from_r(element(found, "problem"));
      arguments = texts_from_r(element(found, "arguments"));
    });
    if (!problem.empty()) options.fail("code", problem);
    return arguments;
  }

  // Returns the seconds that it took. `arguments` and `take` run on R's thread.
  double call(Bridge& bridge, const char* hook, const std::function<NamedValues()>& arguments,
              const Value& parameters, Seed seed, const std::function<void(SEXP)>& take) const {
    const auto given = [&]() -> NamedValues {
      // R's seeds are 32-bit and signed.
      return {{"code", texts_to_r({code})},
              {"uses", texts_to_r({uses})},
              {"arguments", named_list(arguments())},
              {"parameters", value_to_r(parameters)},
              {"seed", numbers_to_r({static_cast<double>(seed.value() >> 33U)})}};
    };
    return bridge.ask(hook, given, take);
  }
};

std::optional<std::vector<std::string>> given_texts(SEXP reply, const char* name) {
  SEXP texts = element(reply, name);
  return texts == R_NilValue ? std::nullopt : std::optional(texts_from_r(texts));
}

std::optional<std::string> given_text(SEXP reply, const char* name) {
  SEXP text = element(reply, name);
  return text == R_NilValue ? std::nullopt : std::optional(text_from_r(text));
}

ReplyStatus status_from_r(SEXP reply) {
  return {.error = given_text(reply, "error"),
          .malformed = text_from_r(element(reply, "malformed")),
          .warnings = texts_from_r(element(reply, "warnings"))};
}

// `reply` comes from as_method_reply().
MethodReply method_reply_from_r(SEXP reply) {
  MethodReply out{.status = status_from_r(reply),
                  .terms = given_texts(reply, "terms"),
                  .flags = texts_from_r(element(reply, "flags"))};
  SEXP fields = element(reply, "fields");
  const std::vector<std::string> of_fit = texts_from_r(element(reply, "of_fit"));
  for (const std::string& name : texts_from_r(Rf_getAttrib(fields, R_NamesSymbol))) {
    SEXP given = VECTOR_ELT(fields, std::ssize(out.fields));
    const cpp11::doubles values(given);
    out.fields.push_back({name,
                          {values.begin(), values.end()},
                          texts_from_r(Rf_getAttrib(given, R_NamesSymbol)),
                          contains(of_fit, name)});
  }
  return out;
}

// Numbers become text that reads back exactly, since a truth may also be a word.
std::vector<std::string> truths_from_r(SEXP values) {
  if (TYPEOF(values) != REALSXP) return texts_from_r(values);
  std::vector<std::string> texts;
  for (const double value : cpp11::doubles(values)) texts.push_back(csv_number(value));
  return texts;
}

// `reply` comes from as_generator_reply().
GeneratorReply generator_reply_from_r(SEXP reply) {
  GeneratorReply out{.status = status_from_r(reply)};
  if (out.status.error || !out.status.malformed.empty()) return out;
  Dataset data = dataset_from_r(reply);
  out.x = data.columns->matrix();
  out.y = std::move(data.y);
  out.events = std::move(data.events);
  out.names = std::move(data.names);
  out.truth = truths_from_r(element(reply, "truth"));
  out.truth_terms = given_texts(reply, "truth_terms");
  for (const std::string& value : truths_from_r(element(reply, "intercept"))) out.intercept = value;
  out.family = given_text(reply, "family");
  out.attachment = attachment_from_r(reply);
  out.random_state = text_from_r(element(reply, "random_state"));
  return out;
}

constexpr const char* kOrigin = "an R function";

struct RMethodOptions {
  RFunction function{};
  OwnMethodOptions own{};
};

void declare_r_method(OptionBinder& binder, RMethodOptions& chosen) {
  binder.text(
      "code", chosen.function.code,
      {.meaning = "the function's text", .fallback = "required", .role = OptionRole::technical});
  binder.text(
      "uses", chosen.function.uses,
      {.meaning = "a hash of the other objects that it uses", .role = OptionRole::technical});
  binder.custom("parameters", OptionType::other, "a list", {"further arguments of the function"},
                [&](Options& options, const MethodContext&) {
                  chosen.own.parameters = options.table("parameters")->value();
                });
  declare_own_method(binder, chosen.own);
}

// Each hypothesis is A beta = b, and A has a column for every predictor.
cpp11::sexp contrasts_to_r(const MethodRequest& request) {
  NamedValues all;
  for (const Hypothesis& hypothesis : *request.hypotheses) {
    Matrix weights = Matrix::Zero(hypothesis.contrasts.rows(), request.data->column_count());
    weights(Eigen::indexing::all, hypothesis.columns) = hypothesis.contrasts;
    all.emplace_back(
        hypothesis.label,
        named_list({{"A", matrix_to_r(*view_of(weights), request.data->names)},
                    {"b", numbers_to_r({hypothesis.values.begin(), hypothesis.values.end()})}}));
  }
  return named_list(all);
}

NamedValues method_arguments(const MethodRequest& request) {
  NamedValues arguments = dataset_to_r(*request.data);
  for (std::size_t k = 0; k < request.settings.keys.size(); ++k) {
    const Value& value = request.settings.items[k];
    arguments.emplace_back(
        request.settings.keys[k],
        value_to_r(value.is(Value::Kind::list) && value.items.size() == 1 ? value.items[0]
                                                                          : value));
  }
  if (!request.hypotheses->empty()) arguments.emplace_back("contrasts", contrasts_to_r(request));
  if (request.test.rows() > 0)
    arguments.emplace_back("x_test", matrix_to_r(*request.test.predictors(), request.data->names));
  if (request.attachment != nullptr)
    arguments.emplace_back("attachment", bytes_to_r(request.attachment->bytes));
  return arguments;
}

Result ask_r_method(Bridge& bridge, const RFunction& function, const MethodRequest& request,
                    double& seconds) {
  MethodReply reply;
  seconds = function.call(
      bridge, "method", [&] { return method_arguments(request); }, *request.parameters,
      request.seed, [&](SEXP given) { reply = method_reply_from_r(given); });
  return own_result(std::move(reply), request.data->names, request.rules);
}

Scorer make_r_measure(Bridge& bridge, Options& table) {
  const RFunction function{table.required("code").plain(), table.text("uses").value_or("")};
  const std::optional<Options> given = table.table("parameters");
  function.require_known(bridge, table);
  return {[&bridge, function,
           parameters = given ? given->value() : Value()](const ScoreRequest& request) {
    const auto arguments = [&]() -> NamedValues {
      return {{"result", named_list(result_to_r(*request.result))},
              {"data", named_list(sample_to_r(*request.sample))}};
    };
    ReplyStatus status;
    Scores scores;
    function.call(bridge, "measure", arguments, parameters, request.seed, [&](SEXP reply) {
      status = status_from_r(reply);
      if (element(reply, "values") == R_NilValue) return;
      const cpp11::doubles values(element(reply, "values"));
      scores = {{values.begin(), values.end()}, texts_from_r(element(reply, "names"))};
    });
    if (status.error) throw FitError(status.error_words());
    if (!status.malformed.empty()) throw FitError(status.malformed);
    scores.warnings = status.brief_warnings();
    return scores;
  }};
}

// Earlier releases told a function that negative binomial data were Poisson. Only one that takes
// the family draws other data now, so any other keeps its key, and with that its seeds.
std::string r_generator_key(const RFunction& function, const OwnGeneratorOptions& options,
                            bool takes_family) {
  const OwnDataShape& shape = options.shape;
  return fmt::format("{}; {}; {} x {}; {}; {}{}", function.code, function.uses, shape.n, shape.p,
                     takes_family ? shape.family_word : std::string(family_name(shape.family)),
                     options.parameters_key,
                     options.offset_key.empty() ? "" : "; offset " + options.offset_key);
}

std::shared_ptr<const Generator> make_r_generator(Bridge& bridge, Options& data,
                                                  const GeneratorContext& context) {
  const RFunction function{data.required("code").plain(), data.text("uses").value_or("")};
  const std::optional<Options> given = data.table("parameters");
  const OwnGeneratorOptions options(data, given ? given->value() : Value());
  const std::vector<std::string> arguments = function.require_known(bridge, data);
  const auto ask = [&bridge, function, options](Seed seed, const GeneratorTransport::Take& take) {
    GeneratorReply reply;
    const OwnDataShape& shape = options.shape;
    const auto sizes = [&]() -> NamedValues {
      return {{"n", numbers_to_r({static_cast<double>(shape.n)})},
              {"p", numbers_to_r({static_cast<double>(shape.p)})},
              {"family", texts_to_r({shape.family_word})},
              {".test_n", numbers_to_r({static_cast<double>(shape.test_n)})}};
    };
    function.call(bridge, "generator", sizes, options.parameters, seed,
                  [&](SEXP given) { reply = generator_reply_from_r(given); });
    take(std::move(reply));
  };
  return own_generator(data, context, options,
                       {.entry = "r",
                        .title = "the R generator",
                        .key = r_generator_key(function, options, contains(arguments, "family")),
                        .ask = ask,
                        .origin = kOrigin,
                        .technical_keys = {"code", "uses"}});
}

}  // namespace

MethodEntry r_method_entry(Bridge& bridge) {
  MethodEntry entry = own_method_entry("r", "R function", "Your own R function", 1);
  entry.origin = kOrigin;
  return define_method<RMethodOptions>(
      std::move(entry), declare_r_method,
      [&bridge](RMethodOptions chosen, Options& options, const MethodContext& context) {
        options.required("code");
        std::vector<std::string> arguments = chosen.function.require_known(bridge, options);
        chosen.own.predicts = contains(arguments, "x_test");
        Method method = own_method(
            chosen.own, options, context,
            [&bridge, function = chosen.function](const MethodRequest& request, double& seconds) {
              return ask_r_method(bridge, function, request, seconds);
            });
        method.arguments = std::move(arguments);
        return method;
      });
}

ScorerEntry r_measure_entry(Bridge& bridge) {
  return {"code", [&bridge](Options& table, const MethodContext&) {
            return make_r_measure(bridge, table);
          }};
}

GeneratorEntry r_generator_entry(Bridge& bridge) {
  return {"r", "Your own R function, which returns the data and the truth",
          [&bridge](Options& data, const GeneratorContext& context) {
            return make_r_generator(bridge, data, context);
          }};
}

}  // namespace hdsim
