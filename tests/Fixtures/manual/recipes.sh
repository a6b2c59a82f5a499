# Small simulated files under the names that the README and the manual use.
spa3g simulate --samples 300 --gene-count 66 --snps-per-gene 4 --main-effects 3 --out cohort
cp cohort.genes.txt genes.txt
awk 'NR == 1 { print "IID BMI asthma"; next } { print $2, $3, (NR % 50 == 0 ? -1 : $3 > 0) }' cohort.traits.tsv > traits.tsv
awk 'BEGIN { srand(1); printf "IID age sex batch"; for (i = 1; i <= 10; i++) printf " PC%d", i; print "" }
     { printf "%s %d %d %d", $2, 40 + 30 * rand(), 1 + NR % 2, 1 + NR % 3; for (i = 1; i <= 10; i++) printf " %f", rand(); print "" }' \
    cohort.fam > covariates.tsv

plink() { plink2 --bfile cohort --memory 640 --threads 1 "$@" > /dev/null; }
for chromosome in {1..22}; do plink --chr "$chromosome" --export bgen-1.2 --out "chr$chromosome"; done
cp chr1.sample cohort.sample
awk 'BEGIN { srand(2) } { names = names " " $1 "_" $2; scores = scores " " rand() }
     END { print "FID_IID" names; for (row = 1; row <= 23; row++) print row scores }' cohort.fam > step1_1.loco
echo "asthma step1_1.loco" > step1_pred.list

plink --export vcf bgz id-paste=iid --out genotypes
awk 'BEGIN { OFS = "\t"; srand(3) } { names = names OFS $2; one = one OFS rand(); two = two OFS rand() }
     END { print "#chr", "start", "end", "gene" names; print 1, 0, 1, "A" one; print 2, 0, 1, "B" two }' cohort.fam |
    gzip > expression.bed.gz

awk 'BEGIN { OFS = "\t"; srand(4); printf "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT" }
     { printf "\t%s", $2 }
     END {
         print ""
         for (gene = 1; gene <= 6; gene++) {
             ids = ""
             for (place = 1; place <= 20; place++) {
                 id = "v" gene "_" place
                 ids = ids (place > 1 ? "," : "") id
                 printf "%d\t%d\t%s\tG\tA\t.\t.\t.\tGT", gene, place, id
                 for (sample = 1; sample <= NR; sample++) printf "\t0/%d", rand() < 0.01
                 print ""
                 print id, "G" gene, (place % 2 ? "LoF" : "missense") > "annotations.txt"
             }
             print "G" gene, gene, 1, ids > "sets.txt"
         }
     }' cohort.fam > exomes.vcf
plink2 --vcf exomes.vcf --make-bed --memory 640 --out exomes > /dev/null
printf 'M1 LoF\nM2 LoF,missense\n' > masks.txt
