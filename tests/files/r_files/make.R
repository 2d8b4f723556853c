# Writes the files in this folder: Rscript make.R
setClass("Box", representation(size = "numeric"))
shared <- new.env(parent = emptyenv())
shared$self <- shared
latin <- "caf\xe9"
Encoding(latin) <- "latin1"
plain <- list(
  doubles = c(1.5, NA, -Inf, 1e-300), integers = c(3L, NA), flags = c(TRUE, FALSE, NA),
  text = c("a \"b\"", NA), sequence = 5:1, nothing = NULL, empty = numeric(0),
  matrix = matrix(1:6 / 2, 2, dimnames = list(c("x", "y"), NULL)), `odd name` = list(1, b = c(k = 2))
)
everything <- c(list(
  compiled = compiler::cmpfun(function(x, ...) { twice <- function(y) y * 2; if (x > 1) twice(x) + twice(x) else sum(...) }),
  closure = function(x = 2) x + 1, builtin = sum, special = `if`, formula = y ~ x, call = quote(f(a, b = 1)),
  environment = shared, again = shared, namespace = asNamespace("stats"), pointer = new("externalptr"),
  raw = as.raw(1:3), complex = 1i, expression = expression(a + 1), box = new("Box", size = 7),
  deferred = as.character(2001:2003), wrapped = sort(c(b = 2, a = 1)), sorted = sort(c(3, 1, 2)),
  real_sequence = as.numeric(1:4), accents = c(latin, "\u9c48")
), plain)
for (version in 2:3) saveRDS(everything, sprintf("version%d.rds", version), version = version, compress = FALSE)
for (how in c("gzip", "bzip2", "xz")) save(everything, latin, file = paste0(how, ".RData"), compress = how)
writeBin(serialize(everything, NULL, xdr = FALSE), "native.rds")
dput(plain, "dput.txt")
