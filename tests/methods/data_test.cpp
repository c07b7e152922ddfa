// The objects through which every method reads its data.

#include <set>

#include "methods/data/resampling.h"
#include "methods/data/response.h"
#include "tests/methods/every_method.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// A source that is no matrix, as a file of genotypes would be.
class RowMajorColumns final : public Columns {
 public:
  explicit RowMajorColumns(const Matrix& x)
      : Columns(x.rows(), x.cols()), transposed_(x.transpose()) {}

  void read(Index j, double* out) const override { read(j, first_indices(rows()), out); }
  void read(Index j, const Indices& some, double* out) const override {
    for (const Index row : some) *out++ = transposed_(j, row);
  }

 private:
  Matrix transposed_;
};

Dataset from_another_source(const Dataset& data) {
  Dataset other = data.view();
  other.columns = std::make_shared<RowMajorColumns>(data.x);
  return other;
}

// Runs a method of the test's own, which hands its data to `inspect`.
void with_data_seen(const Dataset& data, Takes takes, const std::string& options,
                    const std::function<void(const Dataset&)>& inspect) {
  struct NoOptions {};
  Session session;
  session.registry.add(define_method<NoOptions>(
      {.name = "spy", .families = every_family(), .takes = takes}, [](OptionBinder&, NoOptions&) {},
      [&](const Dataset& seen, const NoOptions&, Seed) {
        inspect(seen);
        return Result();
      }));
  fit(session, {.method = "spy", .options = parse_toml(options, "test")}, data);
}

}  // namespace

TEST_CASE("Every method gives the same numbers from any source of columns", "[property][data]") {
  const Dataset data =
      simulated(GENERATE(Family::gaussian, Family::binomial, Family::poisson), 80, 8);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const std::string options = quick_options(method) + "offset = 'x4'\nforced = 'x2'";
    CHECK(fit_as_user(from_another_source(data), method, options).csv() ==
          fit_as_user(data, method, options).csv());
  }
  const Dataset graph = dataset_of(data.x, {});
  for (const std::string& method : graph_methods()) {
    CAPTURE(method);
    CHECK(fit_as_user(from_another_source(graph), method).csv() ==
          fit_as_user(graph, method).csv());
  }
}

TEST_CASE("Every method refuses by name what it does not take", "[property][data]") {
  Dataset weighted = simulated(Family::gaussian, 40, 4);
  Dataset clustered = weighted;
  weighted.weights = Vector::Constant(40, 2);
  clustered.clusters = first_indices(40);
  const std::vector<std::string> taking{"classical", "oracle",   "lasso",          "elastic-net",
                                        "scad",      "mcp",      "adaptive-lasso", "debiased-lasso",
                                        "ssglm",     "stability"};
  for (const std::string& method : methods_for(Family::gaussian)) {
    if (contains(taking, method)) {
      CHECK_NOTHROW(quick_fit(weighted, method));
      CHECK_NOTHROW(quick_fit(clustered, method));
      continue;
    }
    CHECK_THROWS_WITH(quick_fit(weighted, method),
                      says("weights, which " + method + " does not take"));
    CHECK_THROWS_WITH(quick_fit(clustered, method),
                      says("clusters, which " + method + " does not take"));
  }
  CHECK_THROWS_WITH(validate(weighted), says("weights"));
  with_data_seen(weighted, {.weights = true}, "forced = 'x1'",
                 [](const Dataset& seen) { CHECK(seen.weights.sum() == 80); });
}

TEST_CASE("An offset and forced columns cost no copy, unless the method needs a matrix", "[data]") {
  const Dataset data = simulated(Family::poisson, 40, 4);
  const std::string options = "offset = 'x4'\nforced = 'x2'";
  with_data_seen(data, {.columns = true}, options, [&](const Dataset& seen) {
    CHECK(seen.x.size() == 0);
    CHECK(seen.predictors()->stored(1) == data.x.col(1).data());
    CHECK(seen.offset == data.x.col(3));
    CHECK(seen.column(3).isZero());
  });
  with_data_seen(data, {}, options, [&](const Dataset& seen) {
    CHECK(seen.x.leftCols(3) == data.x.leftCols(3));
    CHECK(seen.forced == Indices{1});
  });
}

TEST_CASE("A response's gradient and curvature are those of its deviance", "[data]") {
  const Dataset data =
      simulated(GENERATE(Family::gaussian, Family::binomial, Family::poisson), 30, 3);
  const Indices rows{3, 1, 20, 7, 8};
  const Response response =
      Response(data.y, data.family, 0.3 * data.x.col(1), data.x.col(2).array().exp())
          .on(rows, Vector{{1, 2, 1, 3, 1}});
  CHECK(response.count() == 8);
  const Vector predictor = response.with_offset(pad(data.x(rows, 0)));
  Vector residual(predictor.size());
  Vector variance(predictor.size());
  response.evaluate(predictor, residual, variance);
  for (Index i = 0; i < response.rows(); ++i) {
    const auto loss = [&](double step) {
      return response.deviance(predictor + step * Vector::Unit(predictor.size(), i)) / 2;
    };
    CHECK(residual[i] == near((loss(-1e-3) - loss(1e-3)) / 2e-3, 1e-4));
    CHECK(variance[i] == near((loss(-1e-3) + loss(1e-3) - 2 * loss(0)) / 1e-6, 1e-4));
  }
}

TEST_CASE("Splits and folds keep the rows of a unit together", "[data]") {
  Indices unit_of;
  for (Index row = 0; row < 36; ++row) unit_of.push_back(row % 12);
  const Units units(first_indices(36), unit_of);
  const auto whole_units = [](const Indices& rows) {
    std::set<Index> seen;
    for (const Index row : rows) seen.insert(row % 12);
    return rows.size() == 3 * seen.size();
  };
  const Split split = draw_split(units, 6, GENERATE(false, true), Seed(3));
  CHECK(split.counts.sum() == 18);
  CHECK(whole_units(split.estimation_rows));
  CHECK(split.estimation_rows.size() + split.selection_rows.size() == 36);
  for (const Fold& fold : make_folds(units, {}, 4, Seed(3))) {
    CHECK(fold.held_out.size() == 9);
    CHECK(whole_units(fold.held_out));
  }
}

TEST_CASE("A note keeps its kind through the line that a store holds", "[data]") {
  const Note::Kind kind =
      GENERATE(Note::Kind::remark, Note::Kind::warning, Note::Kind::finding, Note::Kind::omission);
  const Note note = Note::from_line(Note{kind, "a warning: in brackets"}.line());
  CHECK(note.kind == kind);
  CHECK(note.text == "a warning: in brackets");
}

}  // namespace hdsim
