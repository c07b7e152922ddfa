#include "scenarios/study/extends.h"

#include "scenarios/study/bundled.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr const char* kBaseStudy = R"(
title = "The base"
replicates = 7
data = { n = 40, p = 10, covariance = { kind = "ar1", rho = 0.5 } }
sweep = { "data.n" = [30, 50], "data.p" = [5, 6] }
source.inferred = ["first"]
setting = [{ name = "a" }, { name = "b", data.intercept = 1 }]
method = [{ name = "lasso", folds = 5 }, { name = "ssglm", label = "split" }]
)";

Value extended(const Scratch& scratch, const std::string& text) {
  scratch.write("base.toml", kBaseStudy);
  scratch.write("heir.toml", text);
  return load_study((scratch / "heir.toml").string()).document;
}

}  // namespace

TEST_CASE("A study changes its base key by key, and its methods and settings by name",
          "[extends]") {
  const Scratch scratch;
  const Value study = extended(scratch, R"(
extends = "base.toml"
without = ["setting.a", "sweep.data.p", "method.lasso.folds"]
data = { p = 20, covariance = { kind = "identity" } }
source.inferred = "second"
method = [{ label = "split", resamples = 9 }, { name = "sis" }]
)");
  const auto text = [&](const char* key) { return study.find(key)->inline_toml(); };
  CHECK(text("name") == R"("heir")");
  CHECK(study.find("title") == nullptr);
  CHECK(text("replicates") == "7");
  CHECK(text("data") == R"({ n = 40, p = 20, covariance = { kind = "identity" } })");
  CHECK(text("sweep") == R"({ "data.n" = [30, 50] })");
  CHECK(text("source") == R"({ inferred = ["first", "second"] })");
  CHECK(text("setting") == R"([{ name = "b", data = { intercept = 1 } }])");
  CHECK(
      text("method") ==
      R"([{ name = "lasso" }, { name = "ssglm", label = "split", resamples = 9 }, { name = "sis" }])");
}

TEST_CASE("A cycle, a missing base and a wrong removal are named", "[extends][hard]") {
  const Scratch scratch;
  scratch.write("other.toml", "extends = 'heir.toml'");
  CHECK_THROWS_WITH(extended(scratch, "extends = 'other.toml'"),
                    says("cycle") && says("other.toml -> "));
  CHECK_THROWS_WITH(extended(scratch, "extends = './heir.toml'"), says("cycle"));
  CHECK_THROWS_WITH(extended(scratch, "extends = 'spares-tabel1'"),
                    says("line 1") && says("nearest is 'spares-table1'"));
  CHECK_THROWS_WITH(extended(scratch, "extends = 'base.toml'\nwithout = 'method.scad'"),
                    says("method.scad"));
  CHECK_THROWS_WITH(extended(scratch, "extends = 3"), says("text"));
}

TEST_CASE("A base in another folder keeps its own files and commands", "[extends]") {
  const Scratch scratch;
  scratch.write("lab/genes.csv", file_text(source_path("tests/fixtures/reference/graph.csv")));
  scratch.write("lab/reply.txt", "term,selected\nx1,1\nend\n");
  scratch.write("lab/base.toml",
                "replicates = 1\ndata.design = 'genes.csv'\n[[method]]\nname = 'external'\ncommand "
                "= 'head -c 1 >/dev/null; cat reply.txt'");
  scratch.write("mine/heir.toml", "extends = '../lab/base.toml'\n[[method]]\nname = 'sis'");
  const Scratch::Run run = scratch.shell("hdsim run mine/heir.toml --allow-external --quiet");
  CAPTURE(run.err);
  CHECK(run.status == 0);
  CHECK_THAT(scratch.read("results/heir/summary.csv"), says("external,x1,selection_frequency,1,"));
}

TEST_CASE("Every bundled study prints as one whole file that reads back the same", "[extends]") {
  for (const std::string& name : bundled_names()) {
    const Value study = bundled_document(name);
    CHECK(study.find("extends") == nullptr);
    CHECK(parse_toml(study.readable_document(), name).document() == study.document());
  }
}

}  // namespace hdsim
