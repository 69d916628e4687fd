# Runs irace. Each evaluation is a line on standard output, answered on standard
# input by the Python process that started this one.
# Arguments: the parameter file, the number of instances, the budget in runs and the seed.
suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)
answers <- file("stdin", "r")

say <- function(word, configuration) {
  values <- unlist(configuration)
  values <- values[!is.na(values) & !startsWith(names(values), ".")]
  cat("\n@", word, paste0(names(values), "=", values), "\n")
  flush(stdout())
}

evaluate <- function(experiment, scenario) {
  say(c("run", experiment$instance, experiment$seed), experiment$configuration)
  list(cost = as.numeric(readLines(answers, n = 1)))
}

stopifnot(packageVersion("irace") >= "4.0")
elites <- irace(list(
  parameters = readParameters(arguments[1], digits = 7),
  targetRunner = evaluate,
  instances = as.character(seq_len(as.integer(arguments[2])) - 1),
  maxExperiments = as.integer(arguments[3]),
  seed = as.integer(arguments[4]),
  logFile = ""
))
say("winner", elites[1, ])
