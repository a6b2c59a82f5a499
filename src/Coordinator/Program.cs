using System.CommandLine;

var root = new RootCommand("Tests every pair of genes for an effect on a quantitative trait, and for interaction.");
return root.Parse(args).Invoke();
