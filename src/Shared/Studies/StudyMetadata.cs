using System.Runtime.InteropServices;

namespace Spa3G.Shared.Studies;

/// <summary>
/// All of a study file but the genotypes. A list is its count and its entries; a count of -1 is null.
/// </summary>
public static class StudyMetadata
{
    private const int ChunkEntries = 1 << 20;

    public static void Write(BinaryWriter writer, Study study, long[] offsets)
    {
        WriteList(writer, study.SampleIds, writer.Write);
        WriteArray(writer, offsets);
        for (int i = 0; i < offsets.Length; i++)
        {
            Variant variant = study.Variants[i];
            writer.Write(variant.Id);
            writer.Write(variant.Chromosome);
            writer.Write(variant.Position);
            writer.Write(variant.CountedAllele);
            writer.Write(variant.OtherAllele);
        }

        WriteList(writer, study.Genes, gene =>
        {
            writer.Write(gene.Name);
            writer.Write(gene.Chromosome ?? "");
            writer.Write(gene.Start);
            writer.Write(gene.End);
            WriteArray(writer, gene.Variants);
            WriteArray(writer, gene.Weights);
        });
        WriteList(writer, study.SampleSets, set =>
        {
            WriteArray(writer, set.Samples);
            WriteList(writer, set.Covariates, covariate =>
            {
                writer.Write(covariate.Name);
                WriteArray(writer, covariate.Values);
            });
            WriteArray(writer, set.VaryingSnps);
        });
        WriteList(writer, study.Traits, trait =>
        {
            writer.Write(trait.Name);
            writer.Write(trait.SampleSet);
            WriteArray(writer, trait.Values);
        });
        writer.Write((int)study.Weighting);
        writer.Write((int)study.Kernel);
        WriteArray(writer, study.Pairs as GenePair[] ?? study.Pairs?.ToArray());
        WriteArray(writer, study.Kinship);

        // The rest is written only if it says something, so that a study keeps the bytes that earlier releases gave it.
        bool hasOriginals = study.Originals.Count > 0 || study.SparseKinship is not null;
        bool hasKinds =
            hasOriginals
            || study.Traits.Any(trait => trait.IsDeclaredQuantitative)
            || study.Genes.Any(gene => gene.Origin is not null || gene.GenesInside is not null);
        if (hasKinds || study.SampleSets.Any(set => set.Conditions > 0))
        {
            WriteArray(writer, study.SampleSets.Select(set => set.Conditions).ToArray());
        }

        if (hasKinds)
        {
            WriteKinds(writer, study);
        }

        if (hasOriginals)
        {
            WriteList(writer, study.Originals, file =>
            {
                writer.Write((int)file.Format);
                writer.Write(file.Samples);
                WriteArray(writer, file.Pick);
            });
        }

        if (study.SparseKinship is { } sparse)
        {
            WriteArray(writer, sparse.Diagonal);
            WriteArray(writer, sparse.Pairs);
        }
    }

    /// <param name="genotypesAt">Makes the genotypes from the number of samples and the records' offsets.</param>
    /// <param name="end">Where the metadata ends in the reader's stream.</param>
    public static Study Read(BinaryReader reader, long end, Func<int, long[], IGenotypes> genotypesAt)
    {
        string[] samples = ReadList(reader, reader.ReadString);
        long[] offsets = ReadArray<long>(reader)!;
        var variants = new Variant[offsets.Length];
        var shared = new HashSet<string>();
        for (int i = 0; i < variants.Length; i++)
        {
            variants[i] = new Variant(
                reader.ReadString(),
                ReadShared(),
                reader.ReadInt64(),
                ReadShared(),
                ReadShared()
            );
        }

        Gene[] genes = ReadList(reader, () =>
            new Gene(
                reader.ReadString(),
                ReadShared() is { Length: > 0 } chromosome ? chromosome : null,
                reader.ReadInt64(),
                reader.ReadInt64(),
                ReadArray<int>(reader)!,
                ReadArray<double>(reader)
            )
        );
        SampleSet[] sets = ReadList(reader, () =>
            new SampleSet(
                ReadArray<int>(reader)!,
                ReadList(reader, () => new Covariate(reader.ReadString(), ReadArray<double>(reader)!)),
                ReadArray<int>(reader)!
            )
        );
        Trait[] traits = ReadList(reader, () =>
            new Trait(reader.ReadString(), reader.ReadInt32(), ReadArray<double>(reader)!)
        );
        var weighting = (SnpWeighting)reader.ReadInt32();
        var kernel = (KernelKind)reader.ReadInt32();
        GenePair[]? pairs = ReadArray<GenePair>(reader);
        double[]? kinship = ReadArray<double>(reader);

        int[] conditions = reader.BaseStream.Position < end ? ReadArray<int>(reader)! : [];
        for (int set = 0; set < conditions.Length; set++)
        {
            sets[set] = sets[set] with { Conditions = conditions[set] };
        }

        if (reader.BaseStream.Position < end)
        {
            ReadKinds(reader, genes, traits);
        }

        OriginalFile[] originals =
            reader.BaseStream.Position < end
                ? ReadList(reader, () =>
                    new OriginalFile((OriginalFormat)reader.ReadInt32(), reader.ReadInt32(), ReadArray<int>(reader))
                )
                : [];
        SparseKinship? sparse =
            reader.BaseStream.Position < end ? new(ReadArray<double>(reader)!, ReadArray<RelatedPair>(reader)!) : null;
        return new Study
        {
            SampleIds = samples,
            Originals = originals,
            Variants = variants,
            Genotypes = genotypesAt(samples.Length, offsets),
            Genes = genes,
            SampleSets = sets,
            Traits = traits,
            Weighting = weighting,
            Kernel = kernel,
            Pairs = pairs,
            Kinship = kinship,
            SparseKinship = sparse,
        };

        // Chromosomes and alleles repeat, and every worker holds them.
        string ReadShared()
        {
            string text = reader.ReadString();
            return shared.Add(text) || !shared.TryGetValue(text, out string? first) ? text : first;
        }
    }

    private static void WriteKinds(BinaryWriter writer, Study study)
    {
        WriteArray(writer, study.Traits.Select(trait => trait.IsDeclaredQuantitative).ToArray());
        foreach (Gene gene in study.Genes)
        {
            writer.Write(gene.IsBurden);
            writer.Write(gene.Origin ?? "");
            writer.Write(gene.GenesInside is not null);
            WriteList(writer, gene.GenesInside ?? [], writer.Write);
        }
    }

    private static void ReadKinds(BinaryReader reader, Gene[] genes, Trait[] traits)
    {
        foreach ((int index, bool isQuantitative) in ReadArray<bool>(reader)!.Index())
        {
            traits[index] = new Trait(
                traits[index].Name,
                traits[index].SampleSet,
                traits[index].Values,
                isQuantitative
            );
        }

        for (int gene = 0; gene < genes.Length; gene++)
        {
            bool isBurden = reader.ReadBoolean();
            string origin = reader.ReadString();
            bool namesGenes = reader.ReadBoolean();
            string[] inside = ReadList(reader, reader.ReadString);
            genes[gene] = genes[gene] with
            {
                IsBurden = isBurden,
                Origin = origin.Length > 0 ? origin : null,
                GenesInside = namesGenes ? inside : null,
            };
        }
    }

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    private static T[] ReadList<T>(BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    // In chunks, because a kinship matrix can have more bytes than a span holds.
    private static void WriteArray<T>(BinaryWriter writer, T[]? values)
        where T : unmanaged
    {
        writer.Write(values?.Length ?? -1);
        for (int start = 0; start < values?.Length; start += ChunkEntries)
        {
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(ChunkEntries, values.Length - start))));
        }
    }

    private static T[]? ReadArray<T>(BinaryReader reader)
        where T : unmanaged
    {
        int count = reader.ReadInt32();
        T[]? values = count < 0 ? null : new T[count];
        for (int start = 0; start < count; start += ChunkEntries)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(ChunkEntries, count - start))));
        }

        return values;
    }
}
