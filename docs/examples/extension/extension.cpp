// Adds a method and a generator to hdsim, and runs a study with them beside a built-in method.

#include <cmath>
#include <iostream>

#include <hdsim/hdsim.h>

using namespace hdsim;

namespace {

struct MarginalOptions {
  InferenceOptions inference{};
};

void declare_marginal(OptionBinder& binder, MarginalOptions& options) {
  binder.number("confidence", options.inference.confidence, Range::open(0, 1),
                {"the intervals' level"});
}

// The regression of the response on each column alone.
Result marginal(const Dataset& data, const MarginalOptions& options, Seed /*seed*/) {
  WaldTable table(data, options.inference);
  Vector y = response_less_offset(data);
  y.array() -= y.mean();
  const auto df = static_cast<double>(y.size() - 2);
  for (Index j = 0; j < data.x.cols(); ++j) {
    check_cancelled();
    const Vector x = data.x.col(j).array() - data.x.col(j).mean();
    const double slope = x.dot(y) / x.squaredNorm();
    const double se = (y - slope * x).norm() / std::sqrt(df) / x.norm();
    table.add(column_term(data, j), slope, se, {}, df);
  }
  return table.finish();
}

// Columns of plus or minus one, of which only the first matters.
class CoinFlips final : public Generator {
 public:
  explicit CoinFlips(Options& data)
      : n_(data.integer("n", 10, 10000).value_or(100)),
        effect_(data.number("effect").value_or(1)) {}

  [[nodiscard]] DataShape shape() const override {
    return {.n = n_, .names = default_names(kColumns), .simulated = true};
  }

  [[nodiscard]] std::string key() const override {
    return std::to_string(n_) + " " + Value::of_number(effect_).plain();
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Random random(seed);
    Sample sample{.data = {.x = Matrix(n_, kColumns)},
                  .truth = {.intercept = 0, .coefficients = effect_ * Vector::Unit(kColumns, 0)}};
    for (double& value : sample.data.x.reshaped()) value = random.uniform() < 0.5 ? -1 : 1;
    sample.data.y = effect_ * sample.data.x.col(0);
    for (double& value : sample.data.y) value += random.normal();
    return sample;
  }

 private:
  static constexpr Index kColumns = 40;
  Index n_;
  double effect_;
};

constexpr const char* kStudy = R"(
name = "coin-flips"
replicates = 200
data = { generator = "coin-flips", n = 80, effect = 0.5 }
method = [{ name = "marginal" }, { name = "classical" }]
)";

}  // namespace

int main() try {
  Session session;
  session.registry.add(define_method<MarginalOptions>(
      {.name = "marginal", .summary = "Each column alone", .families = {Family::gaussian}},
      declare_marginal, marginal));
  session.registry.add(GeneratorEntry{
      "coin-flips", "Columns of plus or minus one",
      [](Options& data, const GeneratorContext&) { return std::make_shared<CoinFlips>(data); }});

  const RunResult result = run(session, {.study = {.document = parse_toml(kStudy, "the study")}});
  for (const SummaryRow& row : summarise(session, result.folder).rows) {
    if (row.term == "signals" && row.measure == "rejection@0.05")
      std::cout << row.method << " has power " << row.value << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
