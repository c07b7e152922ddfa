#include <fmt/format.h>

#include "methods/graph/glasso_path.h"
#include "scenarios/generators/built_in.h"
#include "scenarios/generators/covariance.h"
#include "scenarios/generators/graph_model.h"
#include "scenarios/generators/truth_seed.h"

namespace hdsim {
namespace {

DataSize read_graph_size(Options& data) {
  if (read_family(data).value_or(DataFamily::graphical) != DataFamily::graphical)
    data.fail("family", "a graph has the family gaussian-graphical");
  const DataSize size = read_size(data);
  data.integer("p", 2, kMostNodes);
  if (size.p < 2 || size.p > kMostNodes) {
    data.fail("p_over_n", fmt::format("it gives p = {}, but a graph has from 2 to {} columns",
                                      size.p, kMostNodes));
  }
  return size;
}

class GraphGenerator final : public Generator {
 public:
  GraphGenerator(Options& data, const GeneratorContext& context)
      : size_(read_graph_size(data)),
        model_(data, size_.p, *context.files),
        truth_seed_(data, context),
        drawn_from_(model_.drawn_once() ? truth_seed_.use() : context.study_seed),
        key_(fmt::format("{} x {}; graph {}", size_.n, size_.p, model_.key())) {
    // A drawn graph is in the key only by its description.
    if (drawn_from_.value() != context.study_seed.value())
      key_ += fmt::format("; truth {}", drawn_from_.value());
  }

  [[nodiscard]] DataShape shape() const override {
    return {
        .n = size_.n, .names = default_names(size_.p), .has_response = false, .simulated = true};
  }

  [[nodiscard]] std::string key() const override { return key_; }

  [[nodiscard]] GeneratorDetails details() const override {
    GeneratorDetails details{.signals_named = true};
    truth_seed_.tell(details);
    return details;
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Sample sample{.data = {.names = default_names(size_.p)},
                  .truth = {.graph = model_.draw(drawn_from_, seed)}};
    Random random(seed.with("design"));
    sample.data.x = Covariance(sample.truth.graph.covariance).draw(size_.n, random);
    return sample;
  }

 private:
  DataSize size_;
  GraphModel model_;
  TruthSeed truth_seed_;
  Seed drawn_from_;
  std::string key_;
};

}  // namespace

GeneratorEntry graph_generator() {
  return {"graph", "Normal columns with a sparse precision or covariance matrix",
          [](Options& data, const GeneratorContext& context) {
            return std::make_shared<GraphGenerator>(data, context);
          }};
}

}  // namespace hdsim
