"""The Graefenberg correlations of Schippkus et al. (2023), from the authors' repository at one commit."""

from ..downloads import Download

_COMMIT = "f58abc13ea4210e3003f5c72c7586d5072d42239"

_CHECKSUMS = {
    "BRMO.GRA1.sac": "228e58957866de4b14c44ec6c4c155193363c768163765c57939e806c1c88dbe",
    "BRMO.GRA2.sac": "0eadf8a04c5b6fde58e739ab9368b501b10acb4817f3d099b1b3783514add340",
    "BRMO.GRA3.sac": "e1978cfc1f3f50b5e2bc3ad3798cc7602c89582aec6f600d7392c80fed81ca0b",
    "BRMO.GRA4.sac": "86a6c0f1de5bf500ec0e9ad39d93ddb35fd28c1c0f90c22a1545cfd2f2e9c2e9",
    "BRMO.GRB1.sac": "ac879b8952254c395c84e3cf40b5e2071afa9a55ceda77922cd2a049f03170d8",
    "BRMO.GRB2.sac": "98d8f46a51216db6bbd585734a9c143bae71769cd591d0595787d04855be1f3b",
    "BRMO.GRB3.sac": "d5a26a9526f5b989dded76d056003df6b5e08a8739a30df27425dbe9de036534",
    "BRMO.GRB4.sac": "04d2749766bcc82dfad2508149695eef72413e57395359650f39d989d1dc31ab",
    "BRMO.GRB5.sac": "354b034caaebc186c182a8791a46882dee2f93af92aa9d9360229d29e2d7fc71",
    "BRMO.GRC1.sac": "9257f7eb899abb2f92fc3d976eaca902f83b384e867a121b51b233466280515f",
    "BRMO.GRC2.sac": "60d51eb783429341220b2aa7a4a634b2e3cb803f1279f918e06f1b132b27ead2",
    "BRMO.GRC3.sac": "eab03cbeefedb67cb18ea2c928e098affb9964828c6ac1ba84b0a14e7a3161d2",
    "BRMO.GRC4.sac": "c74eba3526afa1719c997ef48a000ff50525be3f4f22a4bc5778eee2e7a4eebe",
    "OJC.GRA1.sac": "42e24bc76e22d7383bc927da5eed2969fd7dd8702807699031ba0534eea4f2f0",
    "OJC.GRA2.sac": "3840554ac79f78773f0e5f20eab91180aeed7fc333811421269fc63c67874c18",
    "OJC.GRA3.sac": "9a150901a6f1ba0966f11f0b9cd9b5cefce8b5c4653f99138659ced970256269",
    "OJC.GRA4.sac": "8848d2c2b1e16f47337b30c8f400c39cd631dfca9b8afe8ddf0ffb4444d9be3e",
    "OJC.GRB1.sac": "505b111b9923db4d060f7d79e8e1ee0619187c21c5ccff6242bea57a2b1d6d87",
    "OJC.GRB2.sac": "713645fe8efacdd762d6e56f7af43cef14b879608c89cc764d9dd561808b7103",
    "OJC.GRB3.sac": "2d01781b1ccad8fc0275a4333aad89ebc4ea0fe163ca62e08888d1dce4205314",
    "OJC.GRB4.sac": "94b6cf8349a693c64aa4982a2a0b0b472762e5ab8fe56160a0056bc08f5e6ad7",
    "OJC.GRB5.sac": "dc69e2d40887a14fa527aacaa9d0c10aa7966790b4c96b6f5e4e1651d5c70e33",
    "OJC.GRC1.sac": "7b63b4279672a78d32269ceb3d1cfa55d2ccfa9512992e3658fab1dfcb20678d",
    "OJC.GRC2.sac": "ca876104496b0feb5e09dad61f9387aa5ec59577dec8646dba1e2fe07369ee1e",
    "OJC.GRC3.sac": "cc6c3e91a39fb957f09805bdf0f5c994d0bddc9c6f9d66b45a9828947a16a91d",
    "OJC.GRC4.sac": "d9f332d08f1410c277e3379652b463f620161839f65b0ece873525b3d32aa3bb",
}

FILES = Download(
    f"graefenberg-{_COMMIT[:8]}",
    f"https://raw.githubusercontent.com/schipp/repeating_direct_waves/{_COMMIT}/correlations/whitening",
    _CHECKSUMS,
    7.5,
)
