namespace Spa3G.Tests.Support;

/// <param name="Dosages">Of the alternative allele.</param>
internal sealed record VcfSnp(string Id, string Chromosome, long Position, string Ref, string Alt, double[] Dosages)
{
    /// <summary>The same genotypes, with the other allele as the reference.</summary>
    public VcfSnp Flipped => this with { Ref = Alt, Alt = Ref, Dosages = [.. Dosages.Select(dosage => 2 - dosage)] };

    public VcfSnp OnOtherStrand => this with { Ref = Complement(Ref), Alt = Complement(Alt) };

    private static string Complement(string allele) =>
        "TGCA"["ACGT".IndexOf(allele, StringComparison.Ordinal)].ToString();
}

/// <summary>
/// A cohort with named alleles. Genes A and B lie on chromosomes 1 and 2, and each has a SNP (a0, b0), two close
/// proxies of it (a1, a2, b1, b2) and an unlinked SNP (a3, b3).
/// </summary>
internal sealed class VcfCohort
{
    private readonly RandomStudy _random;

    public VcfCohort(int seed, int samples, double frequency = 0.3)
    {
        _random = new RandomStudy(seed, samples);
        foreach ((int side, string gene) in "a b".Split(' ').Index())
        {
            double[] lead = _random.Snp(frequency);
            double[][] snps = [lead, Near(lead, 0.03), Near(lead, 0.1), _random.Snp(frequency)];
            Snps.AddRange(
                snps.Select(
                    (snp, place) => new VcfSnp($"{gene}{place}", $"{side + 1}", 1000 + 100 * place, "A", "G", snp)
                )
            );
        }

        double[] Near(double[] snp, double share) =>
            [.. snp.Zip(_random.Snp(frequency), (own, other) => _random.Random.NextDouble() < share ? other : own)];
    }

    public List<VcfSnp> Snps { get; } = [];

    public Dictionary<string, double[]> Columns { get; } = [];

    public double[] Noise() => _random.Noise();

    /// <summary>Noise, and this times the product of the centred a0 and b0.</summary>
    public double[] Trait(double effect)
    {
        (double[] a, double[] b) = (Snps[0].Dosages, Snps[4].Dosages);
        (double meanA, double meanB) = (a.Average(), b.Average());
        return [.. Noise().Select((noise, i) => noise + effect * (a[i] - meanA) * (b[i] - meanB))];
    }

    /// <summary>Null leaves the SNP out.</summary>
    public void Change(string id, Func<VcfSnp, VcfSnp?> change)
    {
        int place = Snps.FindIndex(snp => snp.Id == id);
        VcfSnp? changed = change(Snps[place]);
        Snps.RemoveAt(place);
        Snps.InsertRange(place, changed is null ? [] : [changed]);
    }

    /// <summary>Returns the options that name the files. NAME.all.tsv has the columns and the dosages, for R.</summary>
    public string[] Write(ScratchFolder folder, string name)
    {
        int[] samples = [.. Enumerable.Range(0, Snps[0].Dosages.Length)];
        string[] calls = ["0/0", "0/1", "1/1"];
        IEnumerable<string> records = Snps.Select(snp =>
            $"{snp.Chromosome}\t{snp.Position}\t{snp.Id}\t{snp.Ref}\t{snp.Alt}\t.\t.\t.\tGT\t"
            + string.Join('\t', snp.Dosages.Select(dosage => calls[(int)dosage]))
        );
        string header =
            "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ".Replace(' ', '\t')
            + string.Join('\t', samples.Select(i => $"s{i}"));
        Table($"{name}.all.tsv", [.. Columns, .. Snps.Select(snp => KeyValuePair.Create(snp.Id, snp.Dosages))]);
        return
        [
            "--vcf",
            folder.Write($"{name}.vcf", string.Join('\n', ["##fileformat=VCFv4.2", header, .. records, ""])),
            "--genes",
            folder.Write("genes.txt", "1 1 9000 A\n2 1 9000 B\n"),
            "--pheno",
            Table($"{name}.tsv", [.. Columns]),
        ];

        string Table(string file, KeyValuePair<string, double[]>[] columns)
        {
            IEnumerable<string> rows = samples.Select(i =>
                $"s{i}\t" + string.Join('\t', columns.Select(column => $"{column.Value[i]:R}"))
            );
            return folder.Write(
                file,
                string.Join('\n', [$"IID\t{string.Join('\t', columns.Select(column => column.Key))}", .. rows, ""])
            );
        }
    }
}
