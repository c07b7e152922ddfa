#include "r_functions.h"

#include <fmt/ranges.h>

#include "engine/entries/own_claims.h"
#include "engine/entries/own_result.h"
#include "engine/registry/covariates.h"
#include "methods/families/family.h"
#include "scenarios/generators/built_in.h"
#include "support/base/require.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

struct RFunction {
  std::string code{};
  std::string uses{};
  Value parameters{};

  // Finds it while the study is checked, so that a function that cannot run stops nothing halfway.
  void require_known(Bridge& bridge, Options& options) const {
    std::string problem;
    bridge.in_r([&] {
      problem = text_from_r(
          bridge.call("prepare", {{"code", texts_to_r({code})}, {"uses", texts_to_r({uses})}}));
    });
    if (!problem.empty()) options.fail("code", problem);
  }

  // On R's thread. An error in the function comes back as its message.
  [[nodiscard]] cpp11::sexp call(Bridge& bridge, const char* hook, const NamedValues& arguments,
                                 Seed seed) const {
    // R's seeds are 32-bit and signed.
    cpp11::sexp reply =
        bridge.call(hook, {{"code", texts_to_r({code})},
                           {"uses", texts_to_r({uses})},
                           {"arguments", named_list(arguments)},
                           {"parameters", value_to_r(parameters)},
                           {"seed", numbers_to_r({static_cast<double>(seed.value() >> 33U)})}});
    if (TYPEOF(reply) == STRSXP) throw FitError(text_from_r(reply));
    return reply;
  }
};

struct RMethodOptions {
  RFunction function{};
  SelectionPromise promise{};
  Covariates covariates{};
};

void declare_r_method(OptionBinder& binder, RMethodOptions& chosen) {
  binder.text("code", chosen.function.code, {"the function's text", "required"});
  binder.text("uses", chosen.function.uses, {"a hash of the other objects that it uses"});
  binder.custom("parameters", OptionType::other, "a list", {"further arguments of the function"},
                [&](Options& options, const MethodContext&) {
                  chosen.function.parameters = options.table("parameters")->value();
                });
  declare_own_claims(binder, chosen.promise);
  declare_covariates(binder, chosen.covariates);
}

// `reply` is list(term, values), with a named vector of doubles in `values` for each field.
Result result_from_r(SEXP reply, const Dataset& data) {
  const std::vector<std::string> terms = texts_from_r(element(reply, "term"));
  SEXP values = element(reply, "values");
  const std::vector<std::string> fields = texts_from_r(Rf_getAttrib(values, R_NamesSymbol));
  try {
    OwnResult result({fields.begin(), fields.end()}, data.names);
    std::vector<double> row(fields.size());
    for (R_xlen_t r = 0; r < std::ssize(terms); ++r) {
      for (R_xlen_t k = 0; k < std::ssize(fields); ++k) row[k] = REAL_ELT(VECTOR_ELT(values, k), r);
      result.add(terms[r], row);
    }
    return result.finish(data.y.size() == 0);
  } catch (const InputError& error) {
    throw FitError(fmt::format("the function's result is malformed: {}", error.what()));
  }
}

Method prepare_r_method(Bridge& bridge, const RMethodOptions& chosen, Options& options) {
  options.required("code");
  chosen.function.require_known(bridge, options);
  const auto run = [&bridge, chosen](const Dataset& data, RunContext& context) {
    Result result;
    const Stopwatch waiting;
    bridge.in_r([&] {
      // Other fits may have had R before this one.
      context.overhead_seconds = waiting.seconds();
      NamedValues arguments = dataset_to_r(data);
      for (const auto& [name, columns] :
           {std::pair{"offset", chosen.covariates.offset}, {"forced", chosen.covariates.forced}}) {
        std::vector<std::string> names;
        for (const Index j : columns) names.push_back(data.names[j]);
        if (!names.empty()) arguments.emplace_back(name, texts_to_r(names));
      }
      result = result_from_r(chosen.function.call(bridge, "method", arguments, context.seed), data);
    });
    return result;
  };
  return {.run = run, .promise = chosen.promise};
}

class RGenerator final : public Generator {
 public:
  RGenerator(Bridge& bridge, Options& data) : bridge_(&bridge) {
    function_ = {data.required("code").plain(), data.text("uses").value_or("")};
    if (const std::optional<Options> given = data.table("parameters"))
      function_.parameters = given->value();
    const DataFamily family = read_family(data).value_or(DataFamily::gaussian);
    if (family == DataFamily::graphical)
      data.fail("family", "a generator of your own gives a regression, and not a graph");
    const DataSize size = read_size(data);
    shape_ = {.n = size.n,
              .names = default_names(size.p),
              .family = fitted_family(family),
              .simulated = true};
    details_.truth_statement = data.text("truth").value_or("");
    function_.require_known(bridge, data);
  }

  [[nodiscard]] DataShape shape() const override { return shape_; }
  [[nodiscard]] GeneratorDetails details() const override { return details_; }

  [[nodiscard]] std::string key() const override {
    std::vector<std::string> parts;
    for (const auto& [name, value] : flatten(function_.parameters))
      parts.push_back(name + "=" + value.plain());
    std::ranges::sort(parts);
    return fmt::format("{}; {}; {} x {}; {}; {}", function_.code, function_.uses, shape_.n,
                       shape_.names.size(), family_name(shape_.family), fmt::join(parts, "; "));
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Sample sample;
    bridge_->in_r([&] {
      const cpp11::sexp reply =
          function_.call(*bridge_, "generator",
                         {{"n", numbers_to_r({static_cast<double>(shape_.n)})},
                          {"p", numbers_to_r({static_cast<double>(shape_.names.size())})},
                          {"family", texts_to_r({std::string(family_name(shape_.family))})}},
                         seed);
      const cpp11::doubles beta(element(reply, "beta"));
      sample = {dataset_from_r(reply),
                {cpp11::as_cpp<double>(element(reply, "intercept")),
                 Eigen::Map<const Vector>(REAL(beta), beta.size())}};
    });
    return sample;
  }

 private:
  Bridge* bridge_;
  RFunction function_;
  DataShape shape_;
  GeneratorDetails details_;
};

}  // namespace

MethodEntry r_method_entry(Bridge& bridge) {
  return define_method<RMethodOptions>(
      {.name = "r",
       .title = "R function",
       .summary = "Your own R function",
       .families = every_family(),
       .graphs = true,
       .traits = {.runs_command = true},
       .reads_covariates_itself = true},
      declare_r_method,
      [&bridge](const RMethodOptions& chosen, Options& options, const MethodContext&) {
        return prepare_r_method(bridge, chosen, options);
      });
}

GeneratorEntry r_generator_entry(Bridge& bridge) {
  return {"r", "Your own R function, which returns the data and the truth",
          [&bridge](Options& data, const GeneratorContext&) {
            return std::make_shared<RGenerator>(bridge, data);
          }};
}

}  // namespace hdsim
